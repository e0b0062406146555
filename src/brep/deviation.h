// The true distance from points to a trimmed model.
#pragma once

#include <functional>
#include <span>

#include "brep/closest_point.h"
#include "core/progress.h"
#include "nurbify/fit.h"

namespace nurbify {

/// Calls visit(i, nearest) once for each point, from several threads. Where two sheets of the model are both within
/// `tolerance` of a point, the farther one may be taken; a distance is never too small.
void project_points(const Brep& brep, std::span<const Vec3> points, double tolerance, const Progress& progress,
                    const std::function<void(std::size_t, const ModelProjector::Result&)>& visit);

std::vector<double> distances_to(const Brep& brep, std::span<const Vec3> points, double tolerance,
                                 const Progress& progress);

/// `miss_share` is the share of points that may lie beyond the tolerance.
Deviation summarize(std::span<const double> distances, double tolerance, double miss_share);

}  // namespace nurbify
