// The automatic choice of a single surface's parameterization.
#pragma once

#include <optional>

#include "param/chart.h"
#include "pipeline/body/body.h"

namespace nurbify {

/// The cheapest chart that lays the body flat without overlap, of the shape and by the method that the options allow.
/// If they do not ask for one surface, there is a chart only where one surface promises to serve well.
std::optional<Chart> choose_chart(const HalfEdgeMesh& body, const Job& job);

/// The same, but there always is one, or an InputError says why there cannot be.
Chart required_chart(const HalfEdgeMesh& body, const Job& job);

/// The next to try after a fit over `failed` has gone wrong, if the options leave the method open.
std::optional<Chart> stronger_chart(const HalfEdgeMesh& body, const Chart& failed, const Job& job);

}  // namespace nurbify
