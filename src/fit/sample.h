// What every shape and parameterization hands to the fitter: points with (face, u, v).
#pragma once

#include <vector>

#include "spline/sides.h"

namespace nurbify {

struct Sample {
  Vec3 point;
  Place home;              ///< where the chart or the layout put it
  double weight = 1;       ///< in the least-squares sum
  bool measured = true;    ///< a point of the scan; if not, an auxiliary sample that holds the surface near a triangle
  bool on_border = false;  ///< its foot stays on the border of the faces, which therefore follows it
  signed char crease_side = -1;  ///< a side of its face that its foot stays on likewise, or -1
  int source = -1;               ///< the index of the body's point that it is, if it is one

  // The rest is the fitter's.
  Place place = home;
  Vec3 normal = Vec3::Zero();   ///< of the surface at `place`; zero if the whole offset from there counts as error
  Vec3 tangent = Vec3::Zero();  ///< of the border at `place`, for a sample on the border
  double residual = 0;          ///< the distance to the surface at `place`, negative behind it
  double robust_weight = 1;     ///< multiplies the weight: 0 for an outlier, above 1 to pull a miss into tolerance
  bool anchored = false;        ///< its place stays at home, so that it holds that part of the surface
  /// Set for a sample that lies in a tangle of the surface, or whose position is only inferred. It asks for no knots,
  /// and an auxiliary one does not count as a miss.
  bool let_go = false;
};

}  // namespace nurbify
