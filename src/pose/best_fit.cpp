#include "pose/best_fit.h"

#include "brep/closest_point.h"
#include "brep/face_surface.h"
#include "brep/measures.h"
#include "brep/tessellate.h"
#include "core/dense.h"
#include "core/parallel.h"
#include "core/statistics.h"
#include "mesh/mesh.h"

namespace nurbify {
namespace {

constexpr std::size_t model_discs = 80000;

class PoseStep {
 public:
  explicit PoseStep(const Box3& model) : centre_(model.center()), size_(model.diagonal().norm()) {}

  /// `share` is the point's distance over the reach.
  void add(const Vec3& point, const Vec3& foot, const Vec3& normal, double share) {
    if (!(share < 1)) return;
    Eigen::Matrix<double, 6, 1> row;
    row << (point - centre_).cross(normal) / size_, normal;
    const double weight = square(1 - square(share));
    moments_ += weight * row * row.transpose();
    pull_ += weight * normal.dot(foot - point) * row;
  }

  /// The damping holds still what the points leave free.
  Pose solve() const {
    auto damped = moments_;
    damped.diagonal().array() += 1e-7 * (1 + moments_.trace());
    const Eigen::Matrix<double, 6, 1> step = solve_positive(damped, pull_);
    const Vec3 turn = step.head<3>() / size_;
    return Eigen::Translation3d(centre_ + step.tail<3>()) * Eigen::AngleAxisd(turn.norm(), turn.normalized()) *
           Eigen::Translation3d(-centre_);
  }

 private:
  Vec3 centre_;
  double size_;
  Eigen::Matrix<double, 6, 6> moments_ = Eigen::Matrix<double, 6, 6>::Zero();
  Eigen::Matrix<double, 6, 1> pull_ = Eigen::Matrix<double, 6, 1>::Zero();
};

OrientedPoints discs_of(const Brep& brep, double& area) {
  const Scan mesh = tessellate_with_places(brep, 3e-4 * approximate_bounds(brep).diagonal().norm()).mesh;
  area = surface_area(mesh);
  if (!(area > 0)) throw ModelError("the model has no area");
  return oriented_samples(mesh, model_discs);
}

}  // namespace

SampledModel::SampledModel(const Brep& brep)
    : samples_(discs_of(brep, area_)),
      index_(samples_.points),
      box_(bounding_box(samples_.points)),
      radius_(1.2 * std::sqrt(area_ / model_discs)) {}

std::pair<int, double> SampledModel::nearest(const Vec3& point, const Vec3& normal, double reach) const {
  constexpr double least_cosine = 0.6;
  std::pair best(-1, reach);
  if (box_.exteriorDistance(point) > reach + radius_) return best;
  thread_local std::vector<Neighbour> near;
  index_.nearest(point, reach < 2 * radius_ ? 5 : 1, near);
  for (const auto& [disc, squared_distance] : near) {
    const double height = samples_.normals[disc].dot(point - samples_.points[disc]);
    const double beyond = std::max(0.0, std::sqrt(std::abs(squared_distance - square(height))) - radius_);
    const double distance = std::sqrt(square(height) + square(beyond));
    if (distance < best.second && std::abs(samples_.normals[disc].dot(normal)) > least_cosine) best = {disc, distance};
  }
  return best;
}

Pose SampledModel::settle(Pose pose, const OrientedPoints& scan, std::size_t count,
                          std::span<const double> reaches) const {
  for (const double reach : reaches) {
    PoseStep step(box_);
    for (std::size_t i = 0; i < std::min(count, scan.size()); ++i) {
      const Vec3 point = pose * scan.points[i];
      if (const auto [disc, distance] = nearest(point, pose.linear() * scan.normals[i], reach); disc >= 0)
        step.add(point, samples_.points[disc], samples_.normals[disc], distance / reach);
    }
    pose = step.solve() * pose;
  }
  return pose;
}

std::vector<double> SampledModel::distances(const Pose& pose, const OrientedPoints& scan, std::size_t count,
                                            double reach) const {
  std::vector<double> all(std::min(count, scan.size()));
  for (std::size_t i = 0; i < all.size(); ++i)
    all[i] = nearest(pose * scan.points[i], pose.linear() * scan.normals[i], reach).second;
  return all;
}

BestFit best_fit(const Brep& brep, std::vector<Vec3> points, const Pose& start, double reach,
                 const Progress& progress) {
  constexpr int most_steps = 30;
  constexpr double sigmas_per_median = 1.4826, tukey_sigmas = 4.685;
  const Box3 box = approximate_bounds(brep);
  const ModelProjector projector(brep);
  const std::vector<FaceSurface> surfaces = surfaces_of(brep);
  std::erase_if(points, [&](const Vec3& point) { return box.exteriorDistance(start * point) > reach; });
  std::vector<ModelProjector::Result> feet(points.size());
  BestFit fit{start, reach / tukey_sigmas};
  for (int round = 0; round < most_steps; ++round) {
    progress.report("fitting the scan to the model");
    const auto project = [&](std::size_t i) {
      if (feet[i].distance < 2 * reach)
        feet[i] = projector.closest(fit.pose * points[i], feet[i].place, round == 0 ? 0 : 2 * fit.scatter);
    };
    parallel_for(points.size(), project, 128);
    std::vector<double> near;
    for (const ModelProjector::Result& foot : feet)
      if (foot.distance < std::min(reach, 2 * tukey_sigmas * fit.scatter)) near.push_back(foot.distance);
    fit.scatter = std::max(sigmas_per_median * median(std::move(near)), 1e-9 * box.diagonal().norm());
    PoseStep step(box);
    for (std::size_t i = 0; i < points.size(); ++i) {
      const auto& [place, distance] = feet[i];
      step.add(fit.pose * points[i], surfaces[place.face].point(place.uv), surfaces[place.face].normal(place.uv),
               distance / (tukey_sigmas * fit.scatter));
    }
    const Pose move = step.solve();
    fit.pose = move * fit.pose;
    if ((move * box.min() - box.min()).norm() + (move * box.max() - box.max()).norm() < 0.05 * fit.scatter) break;
  }
  return fit;
}

}  // namespace nurbify
