// Four sides, taken from a scan's own outline.
#pragma once

#include "mesh/half_edge_mesh.h"
#include "param/local_map.h"

namespace nurbify {

/// A scan's outline as a dense closed polyline in space, smooth between its corners.
struct Outline {
  std::vector<Vec3> points;
  std::vector<int> corners;  ///< ascending
};

Outline mesh_outline(const HalfEdgeMesh& mesh, double tolerance);
/// `neighbours` is the size of a neighbourhood that averages out the noise.
Outline cloud_outline(const std::vector<Vec3>& points, const Chart& chart, double tolerance, int neighbours);

/// The outline's points, ascending, that the corners mean. Throws InputError if one is far from the outline, or two
/// mean the same; `scale` turns lengths into the user's.
std::vector<int> corners_on(const Outline& outline, const std::vector<Vec3>& corners, double scale = 1);

/// Four polylines, cut at the four given corners or, if there are none, at the outline's four sharpest. Where it has
/// fewer, its longest stretches are divided by their length (Tekumalla 2005, chapter 6).
std::vector<Curve3> cut_into_sides(const Outline& outline, const std::vector<Vec3>& corners, double scale = 1);

/// A curve of degree 1 through the points.
Curve3 polyline(std::vector<Vec3> points);

/// Flat sides (z = 0) of a small four-sided region that holds all of an open chart: four stretches of its outline, run
/// on to meet where a corner is missing, or else the chart's bounding rectangle.
Sides enclosing_sides(const Scan& scan, const Chart& chart, double tolerance);

}  // namespace nurbify
