// The offsets of a few points from one exact surface at once. Each quantity is an array, so that loops over the points
// become vector code.
#pragma once

#include <algorithm>
#include <functional>
#include <span>

#include "analytic/offsets.h"

namespace nurbify {

class OffsetBatch {
 public:
  static constexpr std::size_t most = 32, lanes = 4;

  explicit OffsetBatch(const ExactSurface& surface)
      : origin_(surface.origin),
        axis_(surface.axis),
        is_plane_(surface.type == SurfaceType::plane),
        profile_(surface) {}

  /// Takes as many of the first items as fit, and returns those. There must be at least one.
  template <class Item, class PointOf = std::identity>
  std::span<const Item> measure(std::span<const Item> items, const PointOf& point_of = {}) {
    count = std::min(items.size(), most);
    for (std::size_t i = 0, end = padded_count(); i < end; ++i) {
      const Vec3& point = std::invoke(point_of, items[std::min(i, count - 1)]);
      across[0][i] = point[0], across[1][i] = point[1], across[2][i] = point[2];
    }
    measure_loaded_points();
    return items.first(count);
  }

  /// The last point is repeated up to this, so that no loop need end in scalar code.
  std::size_t padded_count() const { return (count + lanes - 1) / lanes * lanes; }

  /// Calls body(i) up to that, in vector code if it has no branch.
  template <class Body>
  void for_each(const Body& body) const {
    const std::size_t end = padded_count();
#pragma omp simd
    for (std::size_t i = 0; i < end; ++i) body(i);
  }

  /// Coordinate k of the outer normal. On the axis it lacks the part across that, which has no one direction.
  double normal(int k, std::size_t i) const { return spread[i] * across[k][i] + upward[i] * axis_[k]; }

  std::size_t count = 0;
  double distance[most];   ///< as offset_from() gives it
  double height[most];     ///< along the axis
  double across[3][most];  ///< from the axis to the point
  double reach[most];      ///< the length of that; not for a plane, which has 1
  double upward[most];     ///< the normal's part along the axis
  double spread[most];     ///< its part across the axis, over the reach

 private:
  void measure_loaded_points();

  Vec3 origin_, axis_;
  bool is_plane_;
  ExactProfile profile_;
};

}  // namespace nurbify
