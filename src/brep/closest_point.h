// The nearest point of a trimmed model.
#pragma once

#include <memory>
#include <span>

#include "brep/brep.h"
#include "spline/sides.h"

namespace nurbify {

/// The B-rep must outlive it, unchanged. Any number of threads may query it at once.
class ModelProjector {
 public:
  /// `distance` is that to `place`, a point of the model, so it is never less than the true one.
  struct Result {
    Place place;
    double distance;
  };

  explicit ModelProjector(const Brep& brep);
  ModelProjector(ModelProjector&&) noexcept;
  ~ModelProjector();

  /// Searches the whole model. The point must be finite.
  Result closest(const Vec3& point) const;

  /// Walks from the hint, and takes what it finds if that is inside the face and no farther than `good_enough`.
  /// Otherwise, or if the hint is not on a spline, it searches the whole model.
  Result closest(const Vec3& point, const Place& hint, double good_enough) const;

  /// The same for each of a run of near points, with the last one's place as the hint. Inside an exact face most
  /// need no search either, and get the same result.
  std::vector<Result> closest_in_turn(std::span<const Vec3> points, double good_enough) const;

 private:
  struct Index;
  std::unique_ptr<const Index> index_;
};

}  // namespace nurbify
