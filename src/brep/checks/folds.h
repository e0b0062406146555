#pragma once

#include <functional>

#include "brep/brep.h"
#include "spline/sides.h"
#include "spline/span_table.h"

namespace nurbify {

inline constexpr int probes_per_span = 6;

/// Where folds are sought: the middles of the sixths of each span, and the domain's ends.
std::vector<double> probe_parameters(const SpanTable& spans);

/// Where the normal of a spline turns by nearly a right angle within a sixth of a knot span, inside the trims.
std::vector<Place> find_folds(const Brep& brep);

/// The same of one surface, where `is_inside` holds.
std::vector<Vec2> find_folds(const Surface& spline, const std::function<bool(const Vec2&)>& is_inside);

}  // namespace nurbify
