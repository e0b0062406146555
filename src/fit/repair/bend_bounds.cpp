// Fairing weighs second derivatives by the parameters, and the fit lets the surface slide. So where the data turn
// quickly, it is cheap for the parameters to slow down and for the surface to turn on the spot. Only the true curvature
// sees that: the normal part of a second derivative over the squared speed. A bound on it may be met by either.
#include "fit/repair/bend_bounds.h"

#include "brep/checks/curvature.h"

namespace nurbify {

double excess_bend(const SecondDerivatives& at, double radius) {
  const double ratio = greatest_curvature(at) * radius;
  return ratio > 1 ? std::log(ratio) : 0;
}

// The curvature is greatest in its direction, so that may be held fixed.
SecondDerivatives excess_bend_slopes(const SecondDerivatives& at) {
  const auto [curvature, direction] = sharpest_bend(at);
  const Vec3 area = at.du.cross(at.dv), by_second = area.normalized() / curvature;
  const Vec3 shares(square(direction.x()), 2 * direction.prod(), square(direction.y()));
  const Vec3 first = direction.x() * at.du + direction.y() * at.dv,
             second = shares[0] * at.duu + shares[1] * at.duv + shares[2] * at.dvv;
  // Tilting the normal turns some of the second derivative's tangential part into bending.
  const Vec2 tangential = Vec2(second.dot(at.dv.cross(area)), second.dot(area.cross(at.du))) / area.squaredNorm();
  return {{Vec3::Zero(), -tangential.x() * by_second - 2 * direction.x() * first,
           -tangential.y() * by_second - 2 * direction.y() * first},
          shares[0] * by_second,
          shares[1] * by_second,
          shares[2] * by_second};
}

}  // namespace nurbify
