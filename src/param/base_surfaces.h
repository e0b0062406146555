// Base surfaces: rough surfaces with a patch's four sides, onto which points are projected to get their parameters.
#pragma once

#include "fit/sample.h"
#include "param/four_sides.h"

namespace nurbify {

/// The bilinearly blended Coons patch. It knows nothing of the points.
Surface bilinear_coons(const Sides& sides);

/// The net that has the sides' own knots, but at least 16 x 16 and at most 40 x 40. A net of any size below takes as
/// many of those knots as it can hold, and halves its longest spans for the rest.
std::array<int, 2> net_of_sides(const Sides& sides);

/// The bicubically blended Coons patch whose cross derivatives fit the samples best, with a net of that size.
Surface bicubic_coons(const Sides& sides, std::vector<Sample> samples, const std::array<int, 2>& net);

/// The bicubic with a net of that size that fits the samples best.
Surface tensor_base(const Sides& sides, std::vector<Sample> samples, const std::array<int, 2>& net);

}  // namespace nurbify
