// The triangles of one face, between given polygons.
#pragma once

#include <vector>

#include "brep/face_surface.h"
#include "nurbify/scan.h"

namespace nurbify {

/// No chord turns farther round an exact surface, however loose the tolerance, so that small holes keep their shape.
inline constexpr double widest_chord = radians(30.1);

struct FaceTriangles {
  std::vector<Vec2> uvs;
  std::vector<Vec3> points;
  std::vector<Triangle> triangles;
  bool tangled = false;  ///< the polygons cross, or a hole lies outside the outline
};

/// `border` holds the corners of closed polygons, one polygon after another, and `polygon_ends` where each stops. Adds
/// points after them, and triangles that fill the polygons to within `tolerance` of the surface. No side is split, so
/// each must be well within the tolerance already.
FaceTriangles mesh_face(const FaceSurface& surface, FaceTriangles border, const std::vector<int>& polygon_ends,
                        double tolerance);

}  // namespace nurbify
