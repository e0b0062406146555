// A bounding-volume hierarchy over triangles, for distance queries.
#pragma once

#include <array>
#include <vector>

#include <functional>

#include "core/geometry.h"
#include "nurbify/scan.h"

namespace nurbify {

class TriangleTree {
 public:
  /// A triangle may be degenerate: a segment is one with its last corner twice.
  using Corners = std::array<Vec3, 3>;

  struct Hit {
    int triangle;
    double distance;
    Vec3 weights;  ///< of the corners, in the triangle's nearest point
  };

  explicit TriangleTree(const std::vector<Corners>& triangles);
  explicit TriangleTree(const Scan& mesh);

  /// Fills `hits` with the nearest triangle and all that are less than `slack` farther, nearest first.
  void find_nearest(const Vec3& point, double slack, std::vector<Hit>& hits) const;

  /// The distance to the nearest of the triangles that are in the way, or `reach` if that is less.
  double clearance(const Vec3& point, double reach, const std::function<bool(int)>& is_in_the_way) const;

 private:
  struct Node {
    Box3 box;
    int begin, end;
    int second_child = 0;  ///< 0 for a leaf; the first child is the next node
  };

  struct Item;

  TriangleTree(std::size_t count, const std::function<Corners(int)>& corners_of);
  void build(std::vector<Item>& items, const std::function<Corners(int)>& corners_of, int index, int leaves);
  template <class IsWanted, class Visit>
  void search(const Vec3& point, const double& reach, const IsWanted& is_wanted, const Visit& visit) const;

  std::vector<Node> nodes_;
  std::vector<int> order_;
  std::vector<Corners> corners_;  ///< in that order
};

}  // namespace nurbify
