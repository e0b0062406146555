// Flatness, cylindricity and their like.
#pragma once

#include <span>

#include "brep/brep.h"

namespace nurbify {

/// The width of the band about an exact face's surface that holds the points `on_face`, less those near its edges and
/// strays. The scan's noise is part of it. 0 without points.
double form_error_of(const Brep& brep, int face, double area, std::span<const Vec3> points,
                     const std::vector<int>& on_face);

}  // namespace nurbify
