// On which side of a model points lie, and the colours that show it.
#pragma once

#include <array>
#include <functional>
#include <span>

#include "brep/brep.h"
#include "core/progress.h"
#include "spline/sides.h"

namespace nurbify {

struct SignedFoot {
  int face;
  Vec3 point, normal;
  double distance;  ///< positive on the side that the normal points to
};

/// As project_points().
void project_signed(const Brep& brep, std::span<const Vec3> points, double tolerance, const Progress& progress,
                    const std::function<void(std::size_t, const SignedFoot&)>& visit);

/// Red, green and blue for a signed distance in tolerances. They jump at -1 and 1, and stay the same beyond the range.
std::array<unsigned char, 3> deviation_colour(double tolerances);
inline constexpr double deviation_colour_range = 2;

}  // namespace nurbify
