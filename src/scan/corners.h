// Corners of closed polylines, in the plane or in space.
#pragma once

#include <span>
#include <vector>

#include "nurbify/types.h"

namespace nurbify {

/// A turn, in radians, that a ragged outline does not show by chance.
inline constexpr double clear_corner = 0.56;

/// A closed polyline measured by its length. It may return to its start shifted, as a tube's rim does when laid flat.
class ClosedPath {
 public:
  explicit ClosedPath(std::vector<Vec3> points, const Vec3& shift = Vec3::Zero());

  int size() const { return static_cast<int>(points_.size()) - 1; }
  double length() const { return distances_.back(); }
  /// How far along the path a vertex lies; size() is the first vertex again.
  double distance(int vertex) const { return distances_[vertex]; }
  /// The point at any distance along the path, which repeats.
  Vec3 at(double distance) const;

  /// How far the path typically strays from a smooth curve within a few edges.
  double raggedness() const;

  /// The angle at a vertex between the chords to each side, which span a sixtieth of the path.
  double turn_at(int vertex) const;
  /// A reach for corners() that sees past the path's own zigzag, and past detail of the size of `tolerance`.
  double corner_reach(double tolerance) const;

  /// The vertices, ascending, at which the path turns sharply when seen over the length `reach` to each side.
  /// A tight but even bend is no corner, and nor is a zigzag that is much finer than `reach`.
  std::vector<int> corners(double reach, double least_turn = clear_corner) const;

 private:
  double turn(double distance, double reach) const;

  std::vector<Vec3> points_;
  std::vector<double> distances_;
};

}  // namespace nurbify
