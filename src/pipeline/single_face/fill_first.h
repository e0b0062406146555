// Filling the holes of one surface before it is parameterized and fitted, as in Tekumalla 2005, chapter 3.
#pragma once

#include "param/chart.h"
#include "pipeline/body/body.h"

namespace nurbify {

struct FilledBody {
  Body body;  ///< a proxy, whose new points shape the surface but are not measured
  Chart chart;
  Tally cleaning;
};

/// Fills every border but the outline, or a tube's two rims, as `chart` tells them apart. Nothing if there is no hole,
/// or the filled body has no such chart.
std::optional<FilledBody> fill_first(const Body& body, const Chart& chart, const Job& job);

}  // namespace nurbify
