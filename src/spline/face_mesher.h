// The triangles of one face, between given polygons.
#pragma once

#include <vector>

#include "nurbify/scan.h"
#include "spline/surface_evaluator.h"

namespace nurbify {

struct FaceMesh {
  std::vector<Vec2> uvs;
  std::vector<Vec3> points;
  std::vector<Triangle> triangles;
  bool tangled = false;  ///< the polygons cross, or a hole lies outside the outline
};

/// `border` holds the corners of closed polygons, one polygon after another, and `polygon_ends` where each stops. Adds
/// points after them, and triangles that fill the polygons to within `tolerance` of the surface. No side is split, so
/// each must be well within the tolerance already.
FaceMesh mesh_face(const SurfaceEvaluator& surface, FaceMesh border, const std::vector<int>& polygon_ends,
                   double tolerance);

/// Into how many steps to divide a straight line in (u, v), so that the points between them show how far the surface
/// strays from a chord.
int sampling_steps(const SurfaceEvaluator& surface, const Vec2& from, const Vec2& to);

}  // namespace nurbify
