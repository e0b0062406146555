// The sides are laid round a convex outline, and the scan's vertices inside it by Tutte's map. A thin plate is then
// held firmly at pins along the sides and softly at the vertices, and gets finer knots wherever a pin is missed.
#include "part/patches/fit_patch.h"

#include "brep/checks/folds.h"
#include "core/polyline.h"
#include "core/random.h"
#include "features/chains.h"
#include "mesh/topology.h"
#include "part/free_form/net_equations.h"
#include "part/patches/patch_domain.h"
#include "scan/outline.h"
#include "spline/change_basis.h"
#include "spline/interpolate.h"
#include "spline/with_knots.h"

namespace nurbify {
namespace {

struct SidePin {
  Vec2 uv;
  Vec3 point;
  int side;
};

Knots knots_in_steps(double low, double high, double step) {
  constexpr double most_spans = 64;
  return even_knots(3, low, high, static_cast<int>(std::clamp((high - low) / step, 2.0, most_spans)));
}

// Each inner vertex lies amid its neighbours.
void relax_inside(const HalfEdgeMesh& mesh, const std::vector<bool>& on_border, std::vector<Vec2>& places) {
  const auto count = std::ssize(places);
  std::vector<Triplet> entries;
  Eigen::MatrixXd known = Eigen::MatrixXd::Zero(count, 2);
  for (int vertex = 0; vertex < count; ++vertex) {
    if (on_border[vertex]) {
      entries.emplace_back(vertex, vertex, 1);
      known.row(vertex) = places[vertex];
      continue;
    }
    for (const int h : mesh.leaving(vertex)) {
      const int other = head(mesh, h);
      entries.emplace_back(vertex, vertex, 1);
      if (on_border[other])
        known.row(vertex) += places[other];
      else if (other < vertex)
        entries.emplace_back(vertex, other, -1);
    }
  }
  const SparseMatrix matrix = from_triplets(count, count, entries);
  const Eigen::MatrixXd solved = Cholesky(matrix).solve(known);
  for (int vertex = 0; vertex < count; ++vertex) places[vertex] = solved.row(vertex);
}

class PatchFitter {
 public:
  PatchFitter(const LabelledMesh& labelled, const HalfEdgeMesh& mesh, const std::vector<PatchSide>& sides,
              double leeway)
      : labelled_(labelled),
        leeway_(leeway),
        mesh_(mesh),
        sides_(sides),
        normals_(broad_normals(mesh, 1)),
        places_(mesh.points.size()) {
    lay_flat();
  }

  // False if it breaks down.
  bool fit(double gap) {
    constexpr double usual_bend = radians(30);
    const std::vector<SidePin> pins = side_pins();
    NetEquations equations(surface_, false);
    for (std::size_t i = 0; i < places_.size(); ++i) equations.add_point(places_[i], mesh_.points[i], leeway_);
    for (const SidePin& pin : pins) equations.add_point(pin.uv, pin.point, gap);
    if (!surface_.points.empty()) lean_on_neighbours(equations);
    equations.add_bending(usual_bend);
    std::optional<Surface> solved = equations.solve();
    if (!solved) return false;
    surface_ = std::move(*solved);
    const SurfaceEvaluator evaluator(surface_);
    misses_.clear();
    for (const SidePin& pin : pins) misses_.emplace_back((evaluator.tangents(pin.uv).point - pin.point).norm(), pin);
    solved_points_ += static_cast<double>(surface_.points.size());
    return true;
  }

  // Only a short way, since the nearest point may lie on another flank.
  void correct() {
    const SurfaceEvaluator evaluator(surface_);
    for (std::size_t i = 0; i < places_.size(); ++i)
      if (const FootPoint foot = evaluator.foot_point(mesh_.points[i], places_[i], 2, 1e-3);
          foot.at.normal().dot(normals_[i]) > 0.5)
        places_[i] = foot.uv;
  }

  // False if no pin is missed by more than `gap`, or no knot would help.
  bool refine(double gap) {
    constexpr std::size_t most_control_points = 6000;
    const double limit = std::max(gap, worst().first / 3);
    std::array<std::set<double>, 2> added;
    for (const auto& [miss, pin] : misses_) {
      if (miss <= limit) continue;
      const Vec2 spans = span_lengths(surface_, pin.uv);
      for (const int direction : {0, 1}) {
        const Knots& knots = direction == 0 ? surface_.u : surface_.v;
        if (spans[direction] > std::max(5 * gap, spans[1 - direction] / 3))
          added[direction].insert(knots.values[find_span(knots, pin.uv[direction])] + spans[direction] / 2);
      }
    }
    const Knots u = with_knots(surface_.u, std::vector(added[0].begin(), added[0].end())),
                v = with_knots(surface_.v, std::vector(added[1].begin(), added[1].end()));
    if ((added[0].empty() && added[1].empty()) || 1UL * u.count() * v.count() > most_control_points) return false;
    surface_ = change_basis(surface_, u, v);
    return true;
  }

  double share_missed() const {
    const SurfaceEvaluator evaluator(surface_);
    double misses = 0;
    for (std::size_t i = 0; i < places_.size(); ++i) {
      const FootPoint foot = evaluator.foot_point(mesh_.points[i], places_[i], 2, 1e-3);
      misses += foot.distance > labelled_.tolerance || foot.at.normal().dot(normals_[i]) < 0;
    }
    return misses / static_cast<double>(places_.size());
  }

  bool is_folded() const {
    return !find_folds(surface_, [&](const Vec2& uv) { return surrounds(outline_, uv, 0); }).empty();
  }

  PinnedFace result() const {
    std::map<int, Curve2> trims;
    for (std::size_t i = 0; i < sides_.size(); ++i) trims[static_cast<int>(i)] = trims_[i];
    const auto& [gap, pin] = worst();
    return {.spline = std::make_shared<SplineFace>(surface_, places_, std::nullopt, std::move(trims)),
            .gap = gap,
            .worst_rail = pin.side,
            .bulge = 0,
            .worst_place = pin.point,
            .solved_points = solved_points_};
  }

 private:
  using Miss = std::pair<double, SidePin>;

  const Miss& worst() const { return *std::ranges::max_element(misses_, {}, &Miss::first); }

  Vec3 onward(int side, double share) const {
    return sides_[side].rail.point(sides_[side].is_reversed ? 1 - share : share);
  }

  // How far the border turns where the side begins. The outline runs straight past a corner that is reflex.
  double turn_at(int side, const PointIndex& vertices) const {
    constexpr double step = 1e-3;
    const Vec3 corner = onward(side, 0), in = corner - onward((side + sides_.size() - 1) % sides_.size(), 1 - step),
               out = onward(side, step) - corner;
    const bool is_reflex = in.cross(out).normalized().dot(normals_[vertices.nearest(corner).index]) < -0.4;
    return is_reflex ? 0 : angle_between(in, out);
  }

  void lay_flat() {
    const PointIndex vertices(mesh_.points);
    std::vector<Vec3> polygon;
    std::vector<double> corners;
    std::vector<int> firsts;
    for (int side = 0; side < sides_.size(); ++side) {
      std::vector<Vec3> rough;
      for (int i = 0; i <= 8; ++i) rough.push_back(onward(side, i / 8.0));
      const int steps = 4 + static_cast<int>(3 * distances_along(rough).back() / labelled_.blur);
      firsts.push_back(static_cast<int>(polygon.size()));
      for (int i = 0; i < steps; ++i) {
        polygon.push_back(onward(side, 1.0 * i / steps));
        corners.push_back(i == 0 ? turn_at(side, vertices) : 0);
      }
    }
    firsts.push_back(static_cast<int>(polygon.size()));
    const std::vector<Vec2>& outline = outline_.points = convex_outline(polygon, corners, surface_area(mesh_));
    for (int side = 0; side < sides_.size(); ++side) {
      std::vector<double> parameters;
      std::vector<Vec2> points;
      for (int i = firsts[side]; i <= firsts[side + 1]; ++i) {
        parameters.push_back(1.0 * (i - firsts[side]) / (firsts[side + 1] - firsts[side]));
        points.push_back(outline[i % outline.size()]);
      }
      if (sides_[side].is_reversed) std::ranges::reverse(points);
      trims_.push_back(interpolate(parameters, points));
    }
    const PointIndex border(polygon);
    const std::vector<bool> on_border = border_vertices(mesh_);
    for (std::size_t i = 0; i < places_.size(); ++i)
      if (on_border[i]) places_[i] = outline[border.nearest(mesh_.points[i]).index];
    relax_inside(mesh_, on_border, places_);
    const Box2 box = bounding_box(outline);
    const double step = std::min(0.5 * labelled_.blur, box.diagonal().norm() / 4);
    const Vec2 low = box.min().array() - step / 2, high = box.max().array() + step / 2;
    surface_ = {knots_in_steps(low.x(), high.x(), step), knots_in_steps(low.y(), high.y(), step)};
  }

  // Four or more to a knot span.
  std::vector<SidePin> side_pins() const {
    std::vector<SidePin> pins;
    for (int side = 0; side < sides_.size(); ++side) {
      const double longest = 0.25 / trims_[side].knots.count();
      for (double t = 0, last = -1; last < 1;) {
        const Vec2 uv = evaluate(trims_[side], t), speed = evaluate(trims_[side], t, 1).cwiseAbs();
        pins.push_back({uv, sides_[side].rail.point(t), side});
        const Vec2 spans = span_lengths(surface_, uv);
        const double crossing = std::max(speed.x() / spans.x(), speed.y() / spans.y());
        last = std::exchange(t, std::min(1.0, t + std::clamp(0.2 / crossing, longest / 1000, longest)));
      }
    }
    return pins;
  }

  // Where it nearly goes on as its neighbour does, it is asked to do so more nearly.
  void lean_on_neighbours(NetEquations& equations) const {
    constexpr double widest_bend = radians(20), left_bend = radians(1);
    const SurfaceEvaluator evaluator(surface_);
    for (int side = 0; side < sides_.size(); ++side) {
      const int steps = trims_[side].knots.count();
      for (int i = 0; i < steps; ++i) {
        const double t = (i + 0.5) / steps;
        const std::optional<Vec3> normal = sides_[side].rail.normal(t);
        const Vec2 uv = evaluate(trims_[side], t), way = evaluate(trims_[side], t, 1).unitOrthogonal();
        const Tangents at = evaluator.tangents(uv);
        if (!normal || angle_between(*normal, at.normal()) > widest_bend) continue;
        const Vec3 slope = way.x() * at.du + way.y() * at.dv;
        equations.add_slope(uv, way, slope - slope.dot(*normal) * *normal, left_bend);
      }
    }
  }

  const LabelledMesh& labelled_;
  double leeway_;  ///< the standard deviation of the vertices
  const HalfEdgeMesh& mesh_;
  const std::vector<PatchSide>& sides_;
  std::vector<Vec3> normals_;
  std::vector<Vec2> places_;   ///< of the vertices
  std::vector<Curve2> trims_;  ///< of the sides
  Polygon outline_;
  Surface surface_;
  std::vector<Miss> misses_;
  double solved_points_ = 0;
};

bool settle(PatchFitter& fitter, double gap) {
  for (int pass = 0; pass < 3; ++pass) {
    if (!fitter.fit(gap)) return false;
    fitter.correct();
  }
  return true;
}

PinnedFace pin_anew(const LabelledMesh& labelled, const FaceMesh& face, const std::vector<PatchSide>& sides,
                    double gap) {
  constexpr int most_refinements = 12;
  PinnedFace pinned;
  // Where following the scan makes it fold, it follows less.
  for (const double leeway : {0.3, 3.0, 30.0}) {
    PatchFitter fitter(labelled, face.mesh, sides, leeway * labelled.tolerance);
    if (!settle(fitter, labelled.tolerance / 10) || !fitter.fit(gap)) break;
    for (int round = 0; round < most_refinements && fitter.refine(gap); ++round)
      if (!fitter.fit(gap / (round + 2))) return pinned;
    const double solved_before = pinned.solved_points;
    (pinned = fitter.result()).solved_points += solved_before;
    if (!fitter.is_folded()) break;
  }
  return pinned;
}

}  // namespace

FaceFit fit_patch(const LabelledMesh& labelled, const FaceMesh& face) {
  constexpr double most_misses = 0.05;
  const std::vector<std::vector<int>> borders = border_loops(face.mesh);
  if (borders.size() != 1 || handle_count(face.mesh) > 0) return {};
  std::vector<Vec3> border = pick(face.mesh.points, borders[0]);
  border.push_back(border[0]);
  border = smooth_course(std::move(border), labelled.blur);
  const Curve3 course = interpolate(shares_along(border), border);
  const std::vector<PatchSide> sides{
      {{[&](double t) { return evaluate(course, t); }, [](double) { return std::nullopt; }}, 0, false}};
  PatchFitter fitter(labelled, face.mesh, sides, labelled.tolerance / 2);
  if (!settle(fitter, labelled.tolerance)) return {};
  return {fitter.result().spline, fitter.share_missed() <= most_misses};
}

PinnedFace pin_patch(const LabelledMesh& labelled, const FaceMesh& face, const std::vector<PatchSide>& sides,
                     double gap) {
  std::vector<double> key{static_cast<double>(face.triangles[0]), static_cast<double>(face.triangles.size()), gap};
  for (const PatchSide& side : sides)
    for (const double t : {0.0, 0.3, 0.7, 1.0}) std::ranges::copy(side.rail.point(t), std::back_inserter(key));
  // No two patches share a triangle, so no other thread has this entry.
  auto& [mutex, known] = *labelled.pinned_patches;
  std::unique_lock lock(mutex);
  PinnedFace& entry = known[key];
  lock.unlock();
  if (!entry.spline) entry = pin_anew(labelled, face, sides, gap);
  PinnedFace pinned = entry;
  entry.solved_points = 0;
  if (!pinned.spline) return pinned;
  std::map<int, Curve2> trims;
  for (const auto& [side, trim] : entry.spline->trims) trims[sides[side].tag] = trim;
  pinned.spline =
      std::make_shared<SplineFace>(entry.spline->surface, entry.spline->places, std::nullopt, std::move(trims));
  return pinned;
}

}  // namespace nurbify
