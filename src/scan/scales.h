// The few judgements of size that several stages share.
#pragma once

#include <algorithm>

#include "core/geometry.h"

namespace nurbify {

/// The finest detail that a scan is taken to show: a thousandth of its diagonal, or what noise seldom reaches. It is
/// the default tolerance, and the scale at which an edge counts as sharp.
inline double resolved_detail(double diagonal, double noise_sigma = 0) {
  return std::max(1e-3 * diagonal, 3 * noise_sigma);
}

/// The loop round a handle or a tunnel that is as wide as such a detail, and so no part of the shape.
inline double tiny_girth(double detail) { return pi * detail; }

/// A body with this share of the first one's area is not worth losing the whole model for.
inline constexpr double negligible_body = 0.005;

}  // namespace nurbify
