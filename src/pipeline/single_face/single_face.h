#pragma once

#include "param/chart.h"
#include "pipeline/body/body.h"

namespace nurbify {

/// Fits one surface over the chart and trims it to the body. Fails if it folds or crosses itself.
Outcome<BodyFit> fit_single_face(const Body& body, const Chart& chart, const Job& job);

}  // namespace nurbify
