// Iterated closest points, from point to plane (Chen and Medioni 1992), with Tukey's weights.
#pragma once

#include "brep/brep.h"
#include "core/geometry.h"
#include "core/progress.h"
#include "pose/oriented_points.h"
#include "scan/neighbours.h"

namespace nurbify {

/// A model as dense samples, each a small disc. It is far quicker to ask than the faces.
class SampledModel {
 public:
  explicit SampledModel(const Brep& brep);
  SampledModel(const SampledModel&) = delete;

  /// The pose after a step at each reach, for which only the first `count` points within that reach pull.
  Pose settle(Pose pose, const OrientedPoints& scan, std::size_t count, std::span<const double> reaches) const;

  /// Of the first `count` points, and at most `reach`.
  std::vector<double> distances(const Pose& pose, const OrientedPoints& scan, std::size_t count, double reach) const;

  const OrientedPoints& samples() const { return samples_; }
  double area() const { return area_; }
  double diagonal() const { return box_.diagonal().norm(); }

 private:
  /// The disc that faces as the point does, if one is within reach, and the distance from it.
  std::pair<int, double> nearest(const Vec3& point, const Vec3& normal, double reach) const;

  double area_ = 0;
  OrientedPoints samples_;
  PointIndex index_;
  Box3 box_;
  double radius_;
};

struct BestFit {
  Pose pose;
  double scatter = 0;  ///< the robust standard deviation of the points that belong to the model
};

/// On the faces themselves, from a pose that is good to `reach`.
BestFit best_fit(const Brep& brep, std::vector<Vec3> points, const Pose& start, double reach, const Progress& progress);

}  // namespace nurbify
