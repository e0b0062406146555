// What every use of a scan requires of it. Each function throws InputError, naming the cause.
#pragma once

#include <span>

#include "nurbify/scan.h"

namespace nurbify {

/// Enough points, finite coordinates, and indices in range.
void check_well_formed(const Scan& scan);

/// The points are neither in one place nor on a line.
void check_spans_surface(std::span<const Vec3> points);

}  // namespace nurbify
