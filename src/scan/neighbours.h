// Nearest neighbours among points.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "nurbify/types.h"

namespace nurbify {

struct Neighbour {
  int index;
  double squared_distance;
};

/// A k-d tree (nanoflann). The points must outlive it. Queries may run in parallel.
class PointIndex {
 public:
  explicit PointIndex(std::span<const Vec3> points);
  PointIndex(PointIndex&&) noexcept;
  ~PointIndex();

  /// There must be at least one point.
  Neighbour nearest(const Vec3& query) const;

  /// Replaces `found` with the `count` nearest points, or all if there are fewer, the nearest first.
  void nearest(const Vec3& query, int count, std::vector<Neighbour>& found) const;

  /// Replaces `found` with the points closer than `radius`, in no particular order.
  void within(const Vec3& query, double radius, std::vector<Neighbour>& found) const;

 private:
  struct Tree;
  std::unique_ptr<Tree> tree_;
};

/// `kept`, and then each of the indexed points in turn that lies at least `spacing` from all that are kept so far.
std::vector<Vec3> spaced_out(std::span<const Vec3> points, const PointIndex& index, double spacing,
                             std::vector<Vec3> kept = {});

}  // namespace nurbify
