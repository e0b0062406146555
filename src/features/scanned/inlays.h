// The exact faces of a scan that is largely free-form, such as the machined seats of a casting.
#pragma once

#include "core/progress.h"
#include "features/regions.h"
#include "features/scanned/samples.h"

namespace nurbify {

struct Inlays {
  std::vector<Region> list;    ///< with their relations holding
  std::vector<int> of_vertex;  ///< the one whose tolerance it keeps, or -1
};

/// None unless at least one of them is large and was clearly meant. A `strictness` under 1 leaves them only the
/// vertices that keep that share of the tolerance.
Inlays find_inlays(const Samples& samples, double strictness, const Progress& progress);

}  // namespace nurbify
