// The far side is the level set of the distance from the model. Moving along the normals reaches it, except where they
// cross before they get there, or fan out from a crease. There the normals are smoothed over a length that keeps their
// rays apart, in the model's own spline space, and each ray is followed until it is far enough from the model.
#include "wall/offset_samples.h"

#include "brep/checks/curvature.h"
#include "brep/closest_point.h"
#include "brep/face_surface.h"
#include "brep/trim_region.h"
#include "core/parallel.h"
#include "scan/neighbours.h"

namespace nurbify {
namespace {

constexpr double wanted_samples = 20000;
constexpr int fewest_across_cell = 3, most_across_cell = 12, steps_on_edge_span = 4, most_ray_steps = 24;
// In thicknesses.
constexpr double smoothing_length = 1.5, smoothed_reach = 4, longest_ray = 4, tight_radius = 1.4;
constexpr double level_accuracy = 0.1;  // in tolerances

struct Foot {
  Place place;
  Vec3 point, direction;  // the latter toward the far side
  double area = 0;
  bool on_border = false, is_tight = false;
};

class Offsetter {
 public:
  Offsetter(const FitProblem& form, const std::vector<Surface>& surfaces, const Brep& model, double thickness,
            double tolerance)
      : form_(form),
        faces_(evaluators_of(surfaces)),
        model_(model),
        model_faces_(surfaces_of(model)),
        projector_(model),
        side_(thickness < 0 ? -1 : 1),
        thickness_(std::abs(thickness)),
        tolerance_(tolerance) {}

  OffsetSamples sample() && {
    add_inner_feet();
    std::vector<Vec3> trouble = add_edge_feet();
    std::vector<double> shortfalls(feet_.size());
    parallel_for(
        feet_.size(), [&](std::size_t i) { shortfalls[i] = thickness_ - clearance(feet_[i], thickness_); }, 128);

    OffsetSamples result;
    double area = 0;
    for (const Foot& foot : feet_) area += foot.area;
    for (std::size_t i = 0; i < feet_.size(); ++i) {
      const Foot& foot = feet_[i];
      if (foot.is_tight || shortfalls[i] > level_accuracy * tolerance_) trouble.push_back(foot.point);
      if (shortfalls[i] > tolerance_) {
        result.rounded.push_back(foot.point);
        result.rounded_share += foot.area / area;
      }
    }
    std::vector<double> lengths(feet_.size(), thickness_);
    if (!trouble.empty()) {
      smooth_directions(trouble);
      parallel_for(
          feet_.size(), [&](std::size_t i) { lengths[i] = ray_length(feet_[i]); }, 128);
    }
    for (std::size_t i = 0; i < feet_.size(); ++i) {
      const Foot& foot = feet_[i];
      const bool is_rounded = shortfalls[i] > tolerance_;
      if (std::isinf(lengths[i])) {
        result.blocked.push_back(foot.point);
        result.blocked_share += foot.area / area;
        continue;
      }
      result.samples.push_back({.point = foot.point + lengths[i] * foot.direction,
                                .home = foot.place,
                                .measured = !is_rounded,
                                .anchored = foot.on_border,
                                .let_go = is_rounded});
    }
    return result;
  }

 private:
  Foot foot_at(const Place& place, double domain_area) const {
    const SecondDerivatives at = second_derivatives(faces_[place.face], place.uv);
    return {.place = {place.face, faces_[place.face].into_domain(place.uv)},
            .point = at.point,
            .direction = side_ * at.normal(),
            .area = domain_area * at.du.cross(at.dv).norm(),
            .is_tight = side_ * sharpest_bend(at).curvature * tight_radius * thickness_ > 1};
  }

  void add_inner_feet() {
    const Cells cells(faces_, {});
    const int across =
        std::clamp(static_cast<int>(std::sqrt(wanted_samples / cells.size())), fewest_across_cell, most_across_cell);
    std::vector<TrimRegion> pieces;
    if (faces_.size() == 1)
      for (const Brep::Face& face : model_.faces) pieces.emplace_back(face);
    for (int index = 0; index < cells.size(); ++index) {
      const Box2 box = cell_box(faces_[cells[index].face], cells[index]);
      for (int k = 0; k < across * across; ++k) {
        const Vec2 steps = Eigen::Vector2i(k / across, k % across).cast<double>().array() + 0.5;
        const Vec2 uv = box.min() + box.sizes().cwiseProduct(steps / across);
        if (pieces.empty() || std::ranges::any_of(pieces, [&](const TrimRegion& piece) { return piece.contains(uv); }))
          feet_.push_back(foot_at({cells[index].face, uv}, box.volume() / (across * across)));
      }
    }
  }

  // Those along the borders hold the rim square to the model. Returns points along the creases.
  std::vector<Vec3> add_edge_feet() {
    std::vector<Vec3> on_creases;
    for (const Brep::Edge& edge : model_.edges) {
      if (edge.shared() && !edge.crease) continue;
      const Curve2& curve = model_[edge.first].curve;
      const int steps = curve.points.size() > 2
                            ? steps_on_edge_span
                            : model_faces_[edge.first.face].sampling_steps(curve.points[0], curve.points[1]);
      for (const double t : parameters_on(curve.knots, steps)) {
        Foot foot = foot_at({faces_.size() == 1 ? 0 : edge.first.face, evaluate(curve, t)}, 0);
        foot.on_border = true;
        edge.shared() ? on_creases.push_back(foot.point) : feet_.push_back(foot);
      }
    }
    return on_creases;
  }

  // The distance from the model, that far along the foot's ray; negative once the ray has passed through it.
  double clearance(const Foot& foot, double length) const {
    const Vec3 point = foot.point + length * foot.direction;
    const auto [place, distance] = projector_.closest(point);
    const Tangents at = model_faces_[place.face].tangents(place.uv);
    return side_ * at.normal().dot(point - at.point) < -0.95 * distance ? -distance : distance;
  }

  // Infinite if the ray never gets clear.
  double ray_length(const Foot& foot) const {
    double length = thickness_, last = 0, step = thickness_;
    for (int count = 0; count < most_ray_steps && length < longest_ray * thickness_; ++count) {
      const double now = clearance(foot, length), shortfall = thickness_ - now;
      if (shortfall < level_accuracy * tolerance_) return length;
      if (now <= last) break;
      step = std::min(shortfall * step / (now - std::exchange(last, now)), thickness_);
      length += step;
    }
    return HUGE_VAL;
  }

  void smooth_directions(const std::vector<Vec3>& trouble) {
    std::vector<Sample> samples;
    for (const Foot& foot : feet_)
      samples.push_back({.point = foot.direction, .home = foot.place, .weight = foot.area});
    LeastSquares solver(form_.make_space(form_.breaks));
    std::vector<Surface> field = solver.faces();
    const std::vector<SurfaceEvaluator> faces = evaluators_of(field);
    const Cells cells(faces, samples);
    std::vector<CellFairing> fairing = cell_fairing(faces, cells, samples, {.extents = form_.extents});
    const PointIndex troubled(trouble);
    for (int index = 0; index < cells.size(); ++index) {
      const Box2 box = cell_box(faces[cells[index].face], cells[index]);
      const Tangents at = faces_[cells[index].face].tangents(box.center());
      const Vec2 size = box.sizes().cwiseProduct(Vec2(at.du.norm(), at.dv.norm())).cwiseMax(tolerance_);
      if (troubled.nearest(at.point).squared_distance > square(smoothed_reach * thickness_ + size.norm() / 2)) continue;
      const double data = size.prod();  // the weights are areas
      fairing[index].u += data * square(smoothing_length * thickness_ / size.x());
      fairing[index].v += data * square(smoothing_length * thickness_ / size.y());
    }
    NormalEquations equations;
    equations.accumulate(faces, cells, samples, fairing, 1);
    solver.solve(equations, false, field);
    for (Foot& foot : feet_) foot.direction = faces[foot.place.face].tangents(foot.place.uv).point.normalized();
  }

  const FitProblem& form_;
  std::vector<SurfaceEvaluator> faces_;
  const Brep& model_;
  std::vector<FaceSurface> model_faces_;
  ModelProjector projector_;
  double side_, thickness_, tolerance_;
  std::vector<Foot> feet_;
};

}  // namespace

OffsetSamples offset_samples(const FitProblem& form, const std::vector<Surface>& surfaces, const Brep& model,
                             double thickness, double tolerance) {
  return Offsetter(form, surfaces, model, thickness, tolerance).sample();
}

}  // namespace nurbify
