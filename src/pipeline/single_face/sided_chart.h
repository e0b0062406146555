// Charts that fill the unit square, for patches with four given sides.
#pragma once

#include "param/chart.h"
#include "pipeline/body/body.h"

namespace nurbify {

/// How closely quadrilaterals follow a base surface for projecting points, in the centred frame.
inline constexpr double blanket_tolerance = 5e-4;

/// The sides that the options give or, from the outline that `free_chart` shows of a cloud, imply.
Sides choose_sides(const HalfEdgeMesh& body, const std::function<Chart()>& free_chart, const Job& job,
                   std::vector<std::string>& warnings);

/// For more than four corners: a chart without sides, in which the outline is a convex polygon.
Chart polygon_chart(const HalfEdgeMesh& body, const std::function<Chart()>& free_chart, const Job& job);

/// By the method that the options name. Left to itself it takes the cheapest one, stronger than `after`, under which
/// the body does not overlap; nothing if none is left.
std::optional<Chart> sided_chart(const HalfEdgeMesh& body, const Sides& sides, const Job& job,
                                 std::optional<Parameterization> after = {});

}  // namespace nurbify
