// The automatic choice of a single surface's parameterization.
#pragma once

#include <optional>

#include "param/chart.h"
#include "pipeline/body.h"

namespace nurbify {

/// The cheapest chart that lays the body flat without overlap, of the shape and by the method that the options allow.
/// If they leave both open, there is a chart only where one surface promises to serve well. Otherwise there always is
/// one, or an InputError says why there cannot be.
std::optional<Chart> choose_chart(const Scan& body, const Job& job);

}  // namespace nurbify
