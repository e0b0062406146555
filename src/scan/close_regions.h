// The morphological closing of flat regions.
#pragma once

#include "scan/outline.h"

namespace nurbify {

/// The borders of all that lies within `margin` of where no disc of the `radius` can go without touching the data,
/// which is to the left of the polygons. Those must not be rims. The borders do not cross, and their vertices are about
/// a margin apart.
std::vector<Polygon> closed_over(const std::vector<Polygon>& polygons, double radius, double margin);

}  // namespace nurbify
