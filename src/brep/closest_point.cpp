// A tessellation within e of the model tells where the nearest point can be: under a triangle, or a chord of a trim
// curve, that is less than e farther than the best point yet. Each of those starts a local search on the exact surface
// or curve, so that both sides of a thin wall are tried.
#include "brep/closest_point.h"

#include "analytic/curves.h"
#include "analytic/offset_batch.h"
#include "analytic/surfaces.h"
#include "brep/face_surface.h"
#include "brep/measures.h"
#include "brep/tessellate.h"
#include "brep/trim_loops.h"
#include "brep/trim_region.h"
#include "core/parallel.h"
#include "mesh/triangle_tree.h"
#include "spline/cell_feet.h"
#include "spline/curve_foot.h"

namespace nurbify {
namespace {

constexpr double chord_error_share = 5e-4;  // of the model's diagonal
// A walk from a hint stops once a step would gain less than this share of the distance.
constexpr double hinted_accuracy = 1e-5;
constexpr int hinted_steps = 30, searched_steps = 60;
constexpr double widest_room = 100;  // in chord errors
constexpr int searches_per_room = 4;

struct Chord {
  int edge;
  double start, end;
};

bool is_inner(const Knots& knots, double t) { return knots.periodic || (t > knots.start() && t < knots.end()); }

}  // namespace

struct ModelProjector::Index {
  explicit Index(const Brep& brep)
      : brep(brep),
        chord_error(chord_error_share * approximate_bounds(brep).diagonal().norm()),
        tessellation(tessellate_with_places(brep, chord_error)),
        tree(triangles_and_chords()),
        surfaces(surfaces_of(brep)),
        regions(brep.faces.size()) {
    parallel_for(
        regions.size(), [&](std::size_t i) { regions[i].emplace(brep.faces[i]); }, 4);
  }

  // The sides of untrimmed faces and the cuts of tubes need no chords, as a walk on the surface finds them.
  std::vector<TriangleTree::Corners> triangles_and_chords() {
    const std::vector<Vec3>& points = tessellation.mesh.points;
    std::vector<TriangleTree::Corners> corners;
    for (const auto& [a, b, c] : tessellation.mesh.triangles) corners.push_back({points[a], points[b], points[c]});
    for (int i = 0; i < brep.edges.size(); ++i) {
      const Brep::Face& face = brep.faces[brep.edges[i].first.face];
      if (!face.trimmed || (face.spline.u.periodic && brep.edges[i].shared())) continue;
      const std::vector<Tessellation::EdgePoint>& along = tessellation.edge_points[i];
      for (std::size_t k = 1; k < along.size(); ++k) {
        chords.push_back({i, along[k - 1].t, along[k].t});
        corners.push_back({points[along[k - 1].vertex], points[along[k].vertex], points[along[k].vertex]});
      }
    }
    return corners;
  }

  Result from_triangle(const Vec3& point, const TriangleTree::Hit& hit) const {
    const int face = tessellation.faces[hit.triangle];
    const auto& [a, b, c] = tessellation.uvs[hit.triangle];
    const Vec2 start = hit.weights[0] * a + hit.weights[1] * b + hit.weights[2] * c;
    FootPoint foot = surfaces[face].foot_point(point, start, searched_steps, 1e-10);
    // If the walk leaves the face, a chord will do better; till then, a corner is sure to be on it.
    if (!regions[face]->contains(foot.uv)) foot = surfaces[face].foot_point(point, a, 0, 0);
    return {{face, foot.uv}, foot.distance};
  }

  Result from_chord(const Vec3& point, const TriangleTree::Hit& hit) const {
    const Chord& chord = chords[hit.triangle - tessellation.faces.size()];
    const Brep::Edge& edge = brep.edges[chord.edge];
    const Curve2& curve = brep[edge.first].curve;
    const FaceSurface& surface = surfaces[edge.first.face];
    const auto offset_and_tangent = [&](double t) {
      if (edge.curve) return std::pair<Vec3, Vec3>(point - point_at(*edge.curve, t), tangent_at(*edge.curve, t));
      const Tangents at = surface.tangents(evaluate(curve, t));
      const Vec2 direction = evaluate(curve, t, 1);
      return std::pair<Vec3, Vec3>(point - at.point, direction.x() * at.du + direction.y() * at.dv);
    };
    const CurveFoot foot =
        descend(offset_and_tangent, std::lerp(chord.end, chord.start, hit.weights[0]), chord.start, chord.end);
    const Vec2 uv = evaluate(curve, foot.t);
    if (edge.curve) return {{edge.first.face, uv}, (point - surface.point(uv)).norm()};
    return {{edge.first.face, {into_domain(surface.spline().u, uv.x()), into_domain(surface.spline().v, uv.y())}},
            foot.distance};
  }

  // Exact faces meet at edges, where a point that is near one often lies on the other.
  bool can_walk_on(int face) const { return face >= 0 && !surfaces[face].exact(); }

  // The radius of a ball round the point that holds no other face.
  double room_round(const Vec3& point, int face) const {
    const auto is_of_other = [&](int t) { return t < tessellation.faces.size() && tessellation.faces[t] != face; };
    return tree.clearance(point, widest_room * chord_error, is_of_other) - chord_error;
  }

  bool is_inside(int face, const Vec2& uv) const {
    const Surface& spline = surfaces[face].spline();
    return is_inner(spline.u, uv.x()) && is_inner(spline.v, uv.y()) && regions[face]->contains(uv);
  }

  const Brep& brep;
  double chord_error;
  Tessellation tessellation;
  std::vector<Chord> chords;  ///< in the tree, these follow the triangles
  TriangleTree tree;
  std::vector<FaceSurface> surfaces;
  std::vector<std::optional<TrimRegion>> regions;
};

ModelProjector::ModelProjector(const Brep& brep) : index_(std::make_unique<Index>(brep)) {}
ModelProjector::ModelProjector(ModelProjector&&) noexcept = default;
ModelProjector::~ModelProjector() = default;

ModelProjector::Result ModelProjector::closest(const Vec3& point) const {
  thread_local std::vector<TriangleTree::Hit> hits;
  index_->tree.find_nearest(point, 2 * index_->chord_error, hits);
  Result best{{}, std::numeric_limits<double>::infinity()};
  for (const TriangleTree::Hit& hit : hits) {
    if (hit.distance - index_->chord_error >= best.distance) break;
    const bool is_chord = hit.triangle >= index_->tessellation.faces.size();
    const Result found = is_chord ? index_->from_chord(point, hit) : index_->from_triangle(point, hit);
    if (found.distance < best.distance) best = found;
  }
  return best;
}

ModelProjector::Result ModelProjector::closest(const Vec3& point, const Place& hint, double good_enough) const {
  if (!index_->can_walk_on(hint.face)) return closest(point);
  const FootPoint foot = index_->surfaces[hint.face].foot_point(point, hint.uv, hinted_steps, hinted_accuracy);
  const bool accepted = foot.distance <= good_enough && index_->is_inside(hint.face, foot.uv);
  return accepted ? Result{{hint.face, foot.uv}, foot.distance} : closest(point);
}

// One point is walked to from the last such foot, or searched for. A batch of those that follow it are then tried on
// the same face.
std::vector<ModelProjector::Result> ModelProjector::closest_in_turn(std::span<const Vec3> points,
                                                                    double good_enough) const {
  std::vector<Result> results;
  results.reserve(points.size());
  int face = -1, searches = 0;
  FootPoint foot;
  Vec3 centre = Vec3::Zero();
  double room = 0;  // the radius of a ball round the centre that holds no other face
  const auto walk_to = [&](const Vec3& point) -> Result {
    if (index_->can_walk_on(face)) {
      foot = index_->surfaces[face].evaluator()->foot_point(point, foot, hinted_steps, hinted_accuracy);
      if (foot.distance <= good_enough && index_->is_inside(face, foot.uv)) return {{face, foot.uv}, foot.distance};
    }
    const Result found = closest(point);
    if (std::exchange(face, found.place.face) != found.place.face) room = 0;
    if (!index_->can_walk_on(face) && ++searches % searches_per_room == 0)
      room = index_->room_round(centre = point, face);
    if (index_->can_walk_on(face)) foot = index_->surfaces[face].foot_point(point, found.place.uv, 0, 0);
    return found;
  };
  // The foot on an exact face is known at once, and is the nearest of all if no other face comes as near.
  const auto try_on_exact_face = [&](std::span<const Vec3> next) {
    const int batch_face = face;
    const FaceSurface& surface = index_->surfaces[face];
    const Vec2 middle = domain_of(surface.spline()).center();
    OffsetBatch batch(*surface.exact());
    next = batch.measure(next);
    for (std::size_t k = 0; k < next.size() && face == batch_face; ++k) {
      Result found{{face}, std::abs(batch.distance[k])};
      const bool is_good =
          found.distance < room - (next[k] - centre).norm() &&
          index_->regions[face]->contains(found.place.uv = parameters_of(*surface.exact(), next[k], middle));
      results.push_back(is_good ? found : walk_to(next[k]));
    }
  };
  CellFeet cell;
  const auto try_in_cell = [&](std::span<const Vec3> next) {
    const int batch_face = face;
    const CellFeet::Feet feet = cell.find(*index_->surfaces[face].evaluator(), foot, next, hinted_accuracy);
    for (std::size_t k = 0; k < next.size(); ++k) {
      const Result found{{batch_face, {feet.u[k], feet.v[k]}}, std::sqrt(feet.squared_distance[k])};
      const bool is_good = found.distance < good_enough && index_->is_inside(batch_face, found.place.uv);
      results.push_back(is_good ? found : walk_to(next[k]));
    }
  };
  while (results.size() < points.size()) {
    const bool has_room = face >= 0 && room > 0;
    if (!has_room) results.push_back(walk_to(points[results.size()]));
    const auto next = points.subspan(results.size());
    if (next.empty()) break;
    if (has_room)
      try_on_exact_face(next);
    else if (index_->can_walk_on(face) && CellFeet::serves(*index_->surfaces[face].evaluator()))
      try_in_cell(next.first(std::min(CellFeet::batch, next.size())));
  }
  return results;
}

}  // namespace nurbify
