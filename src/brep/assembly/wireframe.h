// A shell as a drawing gives it: surfaces, and the curves in space that part them.
#pragma once

#include <vector>

#include "analytic/curves.h"
#include "brep/assembly/spline_face.h"

namespace nurbify {

struct Wireframe {
  struct Edge {
    EdgeCurve curve;
    double start = 0, end = 0;  ///< of the curve's parameter, rising
    int from = -1, to = -1;     ///< vertices; a whole conic may leave them open, and gets one where it is needed
    int left = -1, right = -1;  ///< the faces, as seen from outside; -1 on a border
    bool crease = true;
    int tag = -1;  ///< the caller's own, which its parts keep if it is divided

    /// That share of the way from its start to its end.
    Vec3 point(double share) const { return point_at(curve, std::lerp(start, end, share)); }
    /// The other one of its two faces.
    int beyond(int face) const { return left + right - face; }
  };

  std::vector<ExactSurface> faces;  ///< their reference directions, and the axes of spheres, are chosen later
  std::vector<Vec3> vertices;
  std::vector<Edge> edges;
  /// None, or one for each face. A face that has a spline lies on that, and its exact surface is any plane.
  std::vector<SharedSpline> splines;

  const SplineFace* spline_of(int face) const { return face < 0 || splines.empty() ? nullptr : splines[face].get(); }
};

inline Offset offset_from(const Wireframe& frame, int face, const Vec3& point) {
  return frame.spline_of(face) ? offset_from(*frame.splines[face], point) : offset_from(frame.faces[face], point);
}

}  // namespace nurbify
