// The outlines and holes of a scan that has been laid flat.
#pragma once

#include <span>
#include <vector>

#include "nurbify/scan.h"
#include "scan/corners.h"

namespace nurbify {

/// A closed polygon with the data on its left. On a tube, x runs on without wrapping.
struct Polygon {
  std::vector<Vec2> points;
  double shift = 0;  ///< in x from the first point to its return: 0, or plus or minus the period for a rim

  /// Any index: the polygon repeats, shifted.
  Vec2 operator[](int index) const;
  int size() const { return static_cast<int>(points.size()); }
  /// Positive if anticlockwise. For a rim, the signed area between it and y = 0.
  double area() const;
};

/// Flat points at z = 0.
inline Vec3 in_space(const Vec2& flat) { return {flat.x(), flat.y(), 0}; }
std::vector<Vec3> in_space(std::span<const Vec2> flat);

ClosedPath path_of(const Polygon& polygon);

/// For a polygon that is no rim, whichever way it runs.
bool surrounds(const Polygon& polygon, const Vec2& point, double period);

/// A connected region: its outline, or its two rims, and then its holes from the largest down.
using FlatRegion = std::vector<Polygon>;

/// Triangles that cover flat points but not their holes, as a manifold mesh. A gap counts as a hole only if it is far
/// wider than sampling at the local density would leave by chance. Specks apart from the rest are left out.
/// With a `period`, x wraps and must lie in [0, period].
std::vector<Triangle> cover_points(std::span<const Vec2> points, double period);

/// The borders of a manifold, oriented mesh whose vertices have been laid at `flat`; the largest region first.
std::vector<FlatRegion> flat_regions(const std::vector<Triangle>& triangles, std::span<const Vec2> flat, double period);

/// Moves the regions' borders out past those of `points` that lie just outside them.
void widen_to_include(std::vector<FlatRegion>& regions, std::span<const Vec2> points, double period);

/// Cuts off the inlets whose mouths are narrower than `width`, and whose shores are not many times longer. The data
/// side only ever gains.
Polygon close_inlets(const Polygon& polygon, double width);

/// Whether any two of the polygons' edges cross.
bool polygons_cross(const std::vector<Polygon>& polygons, double period);

/// The offset from a to b, the short way round if x wraps.
inline Vec2 flat_offset(const Vec2& a, const Vec2& b, double period) {
  return {period > 0 ? std::remainder(b.x() - a.x(), period) : b.x() - a.x(), b.y() - a.y()};
}

}  // namespace nurbify
