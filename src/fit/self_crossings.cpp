// Two sheets cross along a loop. It rings either a wall that has turned inside out, and shrinks if both sheets move
// along their normals, or an overlap, and shrinks if both move back. Which it is shows in the way that the loop moves.
#include "fit/self_crossings.h"

#include <map>
#include <optional>

#include "core/disjoint_sets.h"
#include "core/geometry.h"
#include "mesh/crossings.h"
#include "mesh/mesh.h"
#include "spline/knots.h"
#include "spline/tessellate.h"

namespace nurbify {
namespace {

// Slivers of one smooth sheet can graze each other within the chord error.
constexpr double least_angle = radians(40);

Vec3 derivative_at(const Model& model, const Place& place, const Vec2& direction) {
  const Surface& surface = model.faces[place.face].surface;
  return direction.x() * evaluate(surface, place.uv, 1, 0) + direction.y() * evaluate(surface, place.uv, 0, 1);
}

Vec3 normal_at(const Model& model, const Place& place) {
  return derivative_at(model, place, {1, 0}).cross(derivative_at(model, place, {0, 1})).normalized();
}

// The two faces of a thin wedge can pass through each other right at their crease, where triangles that share vertices
// do not show it. The crease then changes between convex and concave by way of a half turn.
void add_inverted_crease(const Model& model, const Seam& seam, std::vector<Crossing>& crossings) {
  constexpr int steps = 32;
  constexpr double depth = 0.1, inverted = radians(120);
  const auto places = [&](int step, double inward) {
    const double t = 1.0 * step / steps;
    return std::pair(Place{seam.a.face, from_side_frame(seam.a.side, {t, inward})},
                     Place{seam.b.face, from_side_frame(seam.b.side, {1 - t, inward})});
  };
  std::array<double, steps + 1> bends;  // positive where it is convex
  double convexity = 0;
  bool jumps = false;
  for (int step = 0; step <= steps; ++step) {
    const auto [a, b] = places(step, 0);
    const Vec3 along = derivative_at(model, a, along_side(seam.a.side)), first = normal_at(model, a),
               second = normal_at(model, b);
    bends[step] = std::copysign(angle_between(first, second), first.cross(second).dot(along));
    convexity += std::sin(bends[step]);
    jumps |= step > 0 && std::abs(bends[step] - bends[step - 1]) > 2 * inverted;
  }
  if (!jumps) return;
  const double sign = convexity < 0 ? -1 : 1;
  for (int step = 0; step <= steps; ++step) {
    if (std::abs(bends[step]) < inverted || sign * bends[step] > 0) continue;
    const auto [a, b] = places(step, depth);
    const auto [at_a, at_b] = places(step, 0);
    crossings.push_back({a, b, sign * (normal_at(model, at_a) - normal_at(model, at_b)).normalized()});
  }
}

// Where two triangles cross.
struct Segment {
  Place a, b;
  Vec3 middle;
  Vec3 motion;  // its direction, as both triangles move along their normals
  double length;
};

Vec3 unit_normal(const Scan& mesh, int triangle) { return area_vector(mesh, mesh.triangles[triangle]).normalized(); }

std::pair<Vec3, Vec3> common_ends(const Scan& mesh, int first, int second) {
  const Vec3 along = unit_normal(mesh, first).cross(unit_normal(mesh, second));
  std::vector<Vec3> cuts;  // of each triangle's edges with the other's plane; the middle two bound the segment
  for (const auto& [own, other] : {std::pair(first, second), std::pair(second, first)}) {
    const Vec3 normal = unit_normal(mesh, other), &origin = mesh.points[mesh.triangles[other][0]];
    for (int h = 3 * own; h < 3 * own + 3; ++h) {
      const Vec3 &from = mesh.points[tail(mesh, h)], &to = mesh.points[head(mesh, h)];
      const double start = (from - origin).dot(normal), end = (to - origin).dot(normal);
      if ((start < 0) != (end < 0)) cuts.emplace_back(from + start / (start - end) * (to - from));
    }
  }
  if (cuts.size() < 4) cuts.assign(4, mesh.points[mesh.triangles[first][0]]);
  std::ranges::sort(cuts, {}, [&](const Vec3& cut) { return cut.dot(along); });
  return {cuts[1], cuts[2]};
}

Place place_at(const Model& model, const Tessellation& tessellation, int triangle, const Vec3& point) {
  const Scan& mesh = tessellation.mesh;
  Vec2 sum = Vec2::Zero();
  double total = 0;
  for (int k = 0; k < 3; ++k) {
    const int opposite = 3 * triangle + (k + 1) % 3;
    const double weight =
        (mesh.points[tail(mesh, opposite)] - point).cross(mesh.points[head(mesh, opposite)] - point).norm() + 1e-300;
    sum += weight * tessellation.uvs[triangle][k];
    total += weight;
  }
  const int face = tessellation.faces[triangle];
  return {face, {into_domain(model.faces[face].surface.u, sum.x() / total), sum.y() / total}};
}

Segment segment_of(const Model& model, const Tessellation& tessellation, int first, int second) {
  const Scan& mesh = tessellation.mesh;
  const auto [from, to] = common_ends(mesh, first, second);
  const Vec3 middle = (from + to) / 2;
  return {place_at(model, tessellation, first, middle), place_at(model, tessellation, second, middle), middle,
          (unit_normal(mesh, first) + unit_normal(mesh, second)).normalized(), (to - from).norm()};
}

// Half way from a to b, if they are on one face or on two that share a seam.
std::optional<Place> between(const Adjacency& across, const Place& a, const Place& b) {
  if (a.face == b.face) return Place{a.face, (a.uv + b.uv) / 2};
  for (int side = 0; side < 4; ++side) {
    const FaceSide other = across[b.face][side];
    if (other.face != a.face) continue;
    const Vec2 uv = (a.uv + across_seam(side, other.side, b.uv)) / 2;
    if (to_side_frame(other.side, uv).y() >= 0) return Place{a.face, uv};
    return Place{b.face, across_seam(other.side, side, uv)};
  }
  return std::nullopt;
}

// Positive if the loop grows as both sheets move along their normals. Under the crest of a ridge that has turned inside
// out, the loop is only an arc, which shrinks as it moves toward that crest.
double growth_of(const Model& model, const Adjacency& across, const std::vector<Segment>& loop) {
  Vec3 centre = Vec3::Zero();
  double length = 1e-300, growth = 0, growth_from_crest = 0, crest_distance = 0;
  for (const Segment& segment : loop) {
    centre += segment.length * segment.middle;
    length += segment.length;
  }
  for (const Segment& segment : loop) {
    growth += segment.length * (segment.middle - centre / length).dot(segment.motion);
    const std::optional<Place> crest = between(across, segment.a, segment.b);
    const Vec3 from_crest =
        segment.middle - (crest ? evaluate(model.faces[crest->face].surface, crest->uv) : segment.middle);
    growth_from_crest += segment.length * from_crest.dot(segment.motion);
    crest_distance = std::max(crest_distance, crest ? from_crest.norm() : HUGE_VAL);
  }
  return growth + (crest_distance < length ? growth_from_crest : 0);
}

}  // namespace

std::vector<Crossing> find_crossings(const Model& model, double chord_error) {
  std::vector<Crossing> crossings;
  for (const Seam& seam : model.seams)
    if (seam.crease) add_inverted_crease(model, seam, crossings);

  const Tessellation tessellation = tessellate_with_places(model, chord_error);
  const Scan& mesh = tessellation.mesh;
  const std::vector<std::pair<int, int>> pairs = find_crossing_triangles(mesh);
  DisjointSets joined(static_cast<int>(mesh.triangles.size()));
  for (const auto& [first, second] : pairs) joined.join(first, second);
  std::map<int, std::vector<Segment>> loops;
  for (const auto& [first, second] : pairs)
    loops[joined.root(first)].push_back(segment_of(model, tessellation, first, second));

  const Adjacency across = adjacency_of(model.faces.size(), model.seams);
  for (const auto& [root, loop] : loops) {
    const double sign = growth_of(model, across, loop) > 0 ? -1 : 1;
    for (const auto& [a, b, middle, motion, length] : loop) {
      const Vec3 first = normal_at(model, a), second = normal_at(model, b);
      if (angle_between(first, second) >= least_angle)
        crossings.push_back({a, b, sign * (first - second).normalized()});
    }
  }
  return crossings;
}

std::vector<Crossing> find_crossings(const Model& model, double chord_error, const std::vector<int>& faces) {
  Model part;
  std::vector<int> index(model.faces.size(), -1);
  for (const int face : faces) {
    index[face] = static_cast<int>(part.faces.size());
    part.faces.push_back(model.faces[face]);
  }
  for (const auto& [a, b, crease] : model.seams)
    if (index[a.face] >= 0 && index[b.face] >= 0)
      part.seams.push_back({{index[a.face], a.side}, {index[b.face], b.side}, crease});
  std::vector<Crossing> crossings = find_crossings(part, chord_error);
  for (Crossing& crossing : crossings)
    for (Place* place : {&crossing.a, &crossing.b}) place->face = faces[place->face];
  return crossings;
}

}  // namespace nurbify
