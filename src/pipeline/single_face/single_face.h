#pragma once

#include "param/chart.h"
#include "pipeline/body/body.h"

namespace nurbify {

/// Fits one surface over the chart and trims it to the body. Throws ModelError if it folds or crosses itself.
BodyFit fit_single_face(const Body& body, const Chart& chart, const Job& job);

}  // namespace nurbify
