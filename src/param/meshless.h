// Charts of bare clouds that no projection sees whole.
#pragma once

#include "param/chart.h"
#include "scan/noise.h"

namespace nurbify {

/// Each point is a convex combination of its neighbours, and the outline and holes are unrolled with their lengths
/// kept. The cloud must be one sheet; a closed one gives a chart that overlaps.
Chart meshless_chart(const std::vector<Vec3>& points, const Noise& noise);

/// The same with a dense outline in space at the given positions on a convex curve.
std::vector<Vec2> meshless_map(const std::vector<Vec3>& points, const Noise& noise, const std::vector<Vec3>& outline,
                               const std::vector<Vec2>& positions);

/// The same with the sides on those of the unit square.
std::vector<Vec2> meshless_parameters(const std::vector<Vec3>& points, const Noise& noise, const Sides& sides);

}  // namespace nurbify
