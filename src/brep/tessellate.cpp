// Each edge is divided once, for both its faces, by halving until its chords are close enough. Each face is then
// filled between those chords.
#include "brep/tessellate.h"

#include <fmt/format.h>

#include "analytic/curves.h"
#include "brep/face_mesher.h"
#include "brep/measures.h"
#include "core/parallel.h"
#include "core/sorting.h"

namespace nurbify {
namespace {

constexpr double finest_tolerance = 1e-6;  // of the model's diagonal; some millions of triangles
// Chords of edges get this share of the tolerance, so that the triangles on them can meet the whole.
constexpr double edge_share = 0.5;
// A chord of a trim curve also keeps within this share of its length, so that small holes keep their shape.
constexpr double largest_sag = 0.1;
constexpr int deepest_for_sag = 10, deepest = 24, most_attempts = 5;

class EdgeDivider {
 public:
  EdgeDivider(const FaceSurface& surface, const Curve2& curve, double tolerance)
      : surface_(surface), curve_(curve), tolerance_(tolerance) {}

  /// At least two chords, and three for a closed edge, so that no two edges become the same one.
  std::vector<Tessellation::EdgePoint> divide(bool closed) && {
    const int parts = closed ? 3 : 2;
    const auto at = [&](int i) {
      return std::lerp(curve_.knots.start(), curve_.knots.end(), static_cast<double>(i) / parts);
    };
    for (int i = 0; i < parts; ++i) divide(at(i), at(i + 1), 0);
    points_.push_back({curve_.knots.end()});
    return std::move(points_);
  }

 private:
  void divide(double start, double end, int depth) {
    if (depth == deepest || chord_fits(start, end, depth < deepest_for_sag)) return points_.push_back({start});
    divide(start, (start + end) / 2, depth + 1);
    divide((start + end) / 2, end, depth + 1);
  }

  bool chord_fits(double start, double end, bool limit_sag) const {
    const Vec2 from = evaluate(curve_, start), to = evaluate(curve_, end);
    if (surface_.turn_between(from, to) > widest_chord) return false;
    const Vec3 first = surface_.tangents(from).point, last = surface_.tangents(to).point;
    const int curve_spans = find_span(curve_.knots, end) - find_span(curve_.knots, start);
    const int steps = 1 + std::max(surface_.sampling_steps(from, to), curve_.knots.degree * (curve_spans + 1));
    const bool straight = curve_.points.size() == 2;
    for (int i = 1; i < steps; ++i) {
      const double share = static_cast<double>(i) / steps;
      const auto strays = [&](const Vec2& uv) {
        return (surface_.tangents(uv).point - first - share * (last - first)).norm() > tolerance_;
      };
      if (strays(from + share * (to - from))) return false;
      if (straight) continue;
      const Vec2 uv = evaluate(curve_, std::lerp(start, end, share));
      if (strays(uv) || (limit_sag && std::abs(cross(to - from, uv - from)) > largest_sag * (to - from).squaredNorm()))
        return false;
    }
    return true;
  }

  const FaceSurface& surface_;
  const Curve2& curve_;
  double tolerance_;
  std::vector<Tessellation::EdgePoint> points_;
};

// A line, a conic or a pole needs no search.
std::optional<int> even_steps(const Brep& brep, const Brep::Edge& edge, const FaceSurface& surface, double tolerance) {
  const Curve2& trim = brep[edge.first].curve;
  if (edge.pole)
    return std::ceil(std::max(2.0, surface.turn_between(trim.points[0], trim.points.back()) / widest_chord));
  if (!edge.curve || edge.curve->type == CurveType::spline) return std::nullopt;
  if (edge.curve->type == CurveType::line) return 1;
  const double step = std::min(widest_chord, std::sqrt(8 * tolerance / edge.curve->x.norm()));
  return std::ceil(std::max(2.0, (trim.knots.end() - trim.knots.start()) / step));
}

std::vector<Tessellation::EdgePoint> divide_edge(const Brep& brep, const Brep::Edge& edge,
                                                 const std::vector<FaceSurface>& surfaces, double tolerance) {
  if (const std::optional<int> steps = even_steps(brep, edge, surfaces[edge.first.face], tolerance)) {
    const Knots& range = brep.range_of(edge);
    std::vector<Tessellation::EdgePoint> points;
    for (int i = 0; i <= *steps; ++i) points.push_back({std::lerp(range.start(), range.end(), 1.0 * i / *steps)});
    return points;
  }
  const auto roundness = [&](const Brep::Use& use) { return surfaces[use.face].exact().value_or(ExactSurface()).type; };
  const Brep::Use& use = edge.shared() && roundness(edge.second) > roundness(edge.first) ? edge.second : edge.first;
  return EdgeDivider(surfaces[use.face], brep[use].curve, tolerance).divide(edge.from == edge.to);
}

void divide_edges(const Brep& brep, const std::vector<FaceSurface>& surfaces,
                  const std::vector<double>& tolerance_of_face, Tessellation& result) {
  result.edge_points.resize(brep.edges.size());
  const auto divide = [&](std::size_t i) {
    const Brep::Edge& edge = brep.edges[i];
    const double tolerance =
        std::min(tolerance_of_face[edge.first.face], edge.shared() ? tolerance_of_face[edge.second.face] : HUGE_VAL);
    result.edge_points[i] = divide_edge(brep, edge, surfaces, tolerance);
  };
  parallel_for(brep.edges.size(), divide, 4);

  std::vector<Vec3>& vertices = result.mesh.points = brep.vertices;
  for (std::size_t i = 0; i < brep.edges.size(); ++i) {
    const Brep::Edge& edge = brep.edges[i];
    std::vector<Tessellation::EdgePoint>& points = result.edge_points[i];
    for (Tessellation::EdgePoint& point : points) point.vertex = edge.from;
    points.back().vertex = edge.to;
    for (std::size_t k = 1; k + 1 < points.size() && !edge.pole; ++k) {
      points[k].vertex = static_cast<int>(vertices.size());
      vertices.push_back(edge.curve ? point_at(*edge.curve, points[k].t)
                                    : surfaces[edge.first.face].point(evaluate(brep[edge.first].curve, points[k].t)));
    }
  }
}

struct Patch {
  FaceTriangles mesh;
  std::vector<int> vertices;  ///< of the whole mesh, for the points of this one; at first only for its border
};

// Loops that touch must not overlap there by a rounding error, or the inside leaks out through it.
void merge_touching_points(std::vector<Vec2>& uvs) {
  constexpr double rounding = 1e-13;
  const double reach = rounding * bounding_box(uvs).diagonal().norm();
  std::vector<double> slants;
  for (const Vec2& uv : uvs) slants.push_back(uv.x() + uv.y() / pi);
  const std::vector<int> order = order_of(slants);
  for (std::size_t i = 1; i < order.size(); ++i)
    if ((uvs[order[i]] - uvs[order[i - 1]]).norm() < reach) uvs[order[i]] = uvs[order[i - 1]];
}

Patch fill_face(const FaceSurface& surface, const std::vector<Brep::Loop>& loops, const Tessellation& edges,
                double tolerance) {
  Patch patch;
  std::vector<int> polygon_ends;
  for (const Brep::Loop& loop : loops) {
    for (const Brep::Coedge& coedge : loop) {
      const std::vector<Tessellation::EdgePoint>& points = edges.edge_points[coedge.edge];
      const std::vector<Vec2>& ends = coedge.curve.points;
      for (std::size_t k = 0; k + 1 < points.size(); ++k) {
        const auto [t, vertex] = points[coedge.reversed ? points.size() - 1 - k : k];
        Vec2 uv = evaluate(coedge.curve, t);
        for (int axis = 0; axis < 2; ++axis)  // rounding must not bend a side of the domain
          if (ends.size() == 2 && ends[0][axis] == ends[1][axis]) uv[axis] = ends[0][axis];
        patch.mesh.uvs.push_back(uv);
        patch.mesh.points.push_back(edges.mesh.points[vertex]);
        patch.vertices.push_back(vertex);
      }
    }
    polygon_ends.push_back(static_cast<int>(patch.vertices.size()));
  }
  merge_touching_points(patch.mesh.uvs);
  patch.mesh = mesh_face(surface, std::move(patch.mesh), polygon_ends, tolerance);
  return patch;
}

void append_patch(Patch patch, int face, Tessellation& result) {
  for (std::size_t i = patch.vertices.size(); i < patch.mesh.points.size(); ++i) {
    patch.vertices.push_back(static_cast<int>(result.mesh.points.size()));
    result.mesh.points.push_back(patch.mesh.points[i]);
  }
  for (const auto& [a, b, c] : patch.mesh.triangles) {
    const Triangle corners{patch.vertices[a], patch.vertices[b], patch.vertices[c]};
    if (corners[0] == corners[1] || corners[1] == corners[2] || corners[2] == corners[0]) continue;  // at a pole
    result.mesh.triangles.push_back(corners);
    result.uvs.push_back({patch.mesh.uvs[a], patch.mesh.uvs[b], patch.mesh.uvs[c]});
    result.faces.push_back(face);
  }
}

}  // namespace

Tessellation tessellate_with_places(const Brep& brep, double tolerance) {
  const double finest = finest_tolerance * approximate_bounds(brep).diagonal().norm();
  if (!(tolerance > 0 && tolerance >= finest))
    throw InputError(fmt::format("a mesh tolerance of {:.3g} is too fine for this model; give at least {:.2g}",
                                 tolerance, 1.1 * finest));
  const std::vector<FaceSurface> surfaces = surfaces_of(brep);
  Tessellation result;
  std::vector<Patch> patches(brep.faces.size());
  const auto fill = [&](std::size_t i) { patches[i] = fill_face(surfaces[i], brep.faces[i].loops, result, tolerance); };
  std::vector<double> edge_tolerances(patches.size(), edge_share * tolerance);
  // Where loops come closer than their chords are exact, the chords may cross: make them finer.
  for (int attempt = 0; attempt < most_attempts; ++attempt) {
    divide_edges(brep, surfaces, edge_tolerances, result);
    parallel_for(patches.size(), fill, 1);
    if (std::ranges::none_of(patches, [](const Patch& patch) { return patch.mesh.tangled; })) break;
    for (std::size_t i = 0; i < patches.size(); ++i)
      if (patches[i].mesh.tangled) edge_tolerances[i] /= 4;
  }
  for (int face = 0; face < patches.size(); ++face) append_patch(std::move(patches[face]), face, result);
  return result;
}

Scan tessellate(const Model& model, double tolerance) { return tessellate_with_places(to_brep(model), tolerance).mesh; }

}  // namespace nurbify
