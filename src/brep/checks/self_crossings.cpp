// Two sheets cross along a loop. It rings either a wall that has turned inside out, and shrinks if both sheets move
// along their normals, or an overlap, and shrinks if both move back. Which it is shows in the way that the loop moves.
#include "brep/checks/self_crossings.h"

#include <complex>
#include <map>
#include <optional>

#include "analytic/intersect.h"
#include "brep/face_surface.h"
#include "brep/tessellate.h"
#include "brep/trim_region.h"
#include "core/disjoint_sets.h"
#include "core/geometry.h"
#include "mesh/crossings.h"
#include "mesh/mesh.h"
#include "spline/knots.h"

namespace nurbify {
namespace {

// Slivers of one smooth sheet can graze each other within the chord error.
constexpr double least_angle = radians(40);

// The faces, and their surfaces.
struct Sheets {
  const Brep& brep;
  std::vector<FaceSurface> surfaces = surfaces_of(brep);

  Vec3 point(const Place& place) const { return surfaces[place.face].point(place.uv); }
  Vec3 normal(const Place& place) const { return surfaces[place.face].tangents(place.uv).normal(); }
};

// The derivative of the coedge in its loop's direction, a share of the way along its edge.
Vec2 heading_of(const Brep::Coedge& coedge, double share) {
  const Knots& range = coedge.curve.knots;
  return (coedge.reversed ? -1 : 1) * (range.end() - range.start()) *
         evaluate(coedge.curve, std::lerp(range.start(), range.end(), share), 1);
}

// The two faces of a thin wedge can pass through each other right at their crease, where triangles that share vertices
// do not show it. The crease then changes between convex and concave by way of a half turn.
void add_inverted_crease(const Sheets& sheets, const Brep::Edge& edge, std::vector<Crossing>& crossings) {
  constexpr int steps = 32;
  constexpr double depth = 0.1, inverted = radians(120);  // the depth is a share of the edge's length in (u, v)
  const auto place = [&](const Brep::Use& use, double share, double inward) {
    const Curve2& curve = sheets.brep[use].curve;
    const Vec2 heading = heading_of(sheets.brep[use], share);
    return Place{use.face, evaluate(curve, std::lerp(curve.knots.start(), curve.knots.end(), share)) +
                               inward * Vec2(-heading.y(), heading.x())};
  };
  const auto places = [&](int step, double inward) {
    return std::pair(place(edge.first, 1.0 * step / steps, inward), place(edge.second, 1.0 * step / steps, inward));
  };
  std::array<double, steps + 1> bends;  // positive where it is convex
  double convexity = 0;
  bool jumps = false;
  for (int step = 0; step <= steps; ++step) {
    const auto [a, b] = places(step, 0);
    const Tangents at = sheets.surfaces[a.face].tangents(a.uv);
    const Vec2 heading = heading_of(sheets.brep[edge.first], 1.0 * step / steps);
    const Vec3 along = heading.x() * at.du + heading.y() * at.dv, first = at.normal(), second = sheets.normal(b);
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
    crossings.push_back({a, b, sign * (sheets.normal(at_a) - sheets.normal(at_b)).normalized()});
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

Place place_at(const Brep& brep, const Tessellation& tessellation, int triangle, const Vec3& point) {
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
  return {face, {into_domain(brep.faces[face].spline.u, sum.x() / total), sum.y() / total}};
}

Segment segment_of(const Brep& brep, const Tessellation& tessellation, int first, int second) {
  const Scan& mesh = tessellation.mesh;
  const auto [from, to] = common_ends(mesh, first, second);
  const Vec3 middle = (from + to) / 2;
  return {place_at(brep, tessellation, first, middle), place_at(brep, tessellation, second, middle), middle,
          (unit_normal(mesh, first) + unit_normal(mesh, second)).normalized(), (to - from).norm()};
}

// Half way from a to b, if they are on one face, or on two that can be unfolded about a straight common edge.
std::optional<Place> between(const Brep& brep, const Place& a, const Place& b) {
  if (a.face == b.face) return Place{a.face, (a.uv + b.uv) / 2};
  for (const Brep::Coedge& own : brep.faces[b.face].loops[0]) {
    const Brep::Edge& edge = brep.edges[own.edge];
    const Brep::Use& use = edge.first.face == b.face ? edge.second : edge.first;
    if (use.face != a.face || own.curve.points.size() != 2 || brep[use].curve.points.size() != 2) continue;
    // As complex numbers, with the edge from 0 to 1.
    const auto number = [](const Vec2& uv) { return std::complex(uv.x(), uv.y()); };
    const auto to_edge = [&](const Brep::Coedge& coedge, const Vec2& uv) {
      return number(uv - coedge.curve.points[0]) / number(coedge.curve.points[1] - coedge.curve.points[0]);
    };
    const std::complex middle = (to_edge(brep[use], a.uv) + to_edge(own, b.uv)) / 2.0;
    const bool on_a = (brep[use].reversed ? -1 : 1) * middle.imag() >= 0;
    const std::vector<Vec2>& ends = (on_a ? brep[use] : own).curve.points;
    const std::complex uv = number(ends[0]) + middle * number(ends[1] - ends[0]);
    return Place{on_a ? a.face : b.face, {uv.real(), uv.imag()}};
  }
  return std::nullopt;
}

// Chords cut through a wall that is thinner than they are exact, so the surfaces are asked whether they really meet.
// Two splines are not: the repair of a network keeps those apart by the chords' error.
bool really_meet(const Sheets& sheets, const Segment& segment, double chord_error) {
  constexpr int newton_steps = 12;
  constexpr double damping = 1e-6;
  const std::array<Place, 2> places{segment.a, segment.b};
  if (!sheets.surfaces[places[0].face].exact() && !sheets.surfaces[places[1].face].exact()) return true;
  Vec3 point = segment.middle;
  const auto foot_on = [&](const Place& near) { return sheets.surfaces[near.face].foot_point(point, near.uv, 8, 0); };
  for (int step = 0; step < newton_steps; ++step) {
    JointStep joint(damping);
    for (const Place& place : places) {
      const Tangents at = foot_on(place).at;
      joint.toward_surface(at.normal().dot(point - at.point), at.normal());
    }
    point += joint.move();
  }
  const double margin = chord_error / 10;
  return std::ranges::all_of(places, [&](const Place& place) {
    const FootPoint foot = foot_on(place);
    if (!(foot.distance < margin / 100)) return false;
    const TrimRegion region(sheets.brep.faces[place.face]);
    const Vec2 across(margin / foot.at.du.norm(), 0), along(0, margin / foot.at.dv.norm());
    return region.contains(foot.uv + across) && region.contains(foot.uv - across) && region.contains(foot.uv + along) &&
           region.contains(foot.uv - along);
  });
}

// Positive if the loop grows as both sheets move along their normals. Under the crest of a ridge that has turned inside
// out, the loop is only an arc, which shrinks as it moves toward that crest.
double growth_of(const Sheets& sheets, const std::vector<Segment>& loop) {
  Vec3 centre = Vec3::Zero();
  double length = 1e-300, growth = 0, growth_from_crest = 0, crest_distance = 0;
  for (const Segment& segment : loop) {
    centre += segment.length * segment.middle;
    length += segment.length;
  }
  for (const Segment& segment : loop) {
    growth += segment.length * (segment.middle - centre / length).dot(segment.motion);
    const std::optional<Place> crest = between(sheets.brep, segment.a, segment.b);
    const Vec3 from_crest = segment.middle - (crest ? sheets.point(*crest) : segment.middle);
    growth_from_crest += segment.length * from_crest.dot(segment.motion);
    crest_distance = std::max(crest_distance, crest ? from_crest.norm() : HUGE_VAL);
  }
  return growth + (crest_distance < length ? growth_from_crest : 0);
}

}  // namespace

std::vector<Crossing> find_crossings(const Brep& brep, double chord_error) {
  std::vector<Crossing> crossings;
  const Sheets sheets{brep};
  for (const Brep::Edge& edge : brep.edges)
    if (edge.crease && edge.shared() && !brep.faces[edge.first.face].exact && !brep.faces[edge.second.face].exact)
      add_inverted_crease(sheets, edge, crossings);

  const Tessellation tessellation = tessellate_with_places(brep, chord_error);
  const Scan& mesh = tessellation.mesh;
  const std::vector<std::pair<int, int>> pairs = find_crossing_triangles(mesh);
  DisjointSets joined(static_cast<int>(mesh.triangles.size()));
  for (const auto& [first, second] : pairs) joined.join(first, second);
  std::map<int, std::vector<Segment>> loops;
  for (const auto& [first, second] : pairs)
    loops[joined.root(first)].push_back(segment_of(brep, tessellation, first, second));

  for (const auto& [root, loop] : loops) {
    const double sign = growth_of(sheets, loop) > 0 ? -1 : 1;
    for (const Segment& segment : loop) {
      const Place &a = segment.a, &b = segment.b;
      const Vec3 first = sheets.normal(a), second = sheets.normal(b);
      if (angle_between(first, second) >= least_angle && really_meet(sheets, segment, chord_error))
        crossings.push_back({a, b, sign * (first - second).normalized()});
    }
  }
  return crossings;
}

}  // namespace nurbify
