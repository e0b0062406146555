// The first look for a scan's faces.
#pragma once

#include <optional>

#include "core/progress.h"
#include "features/scanned/samples.h"

namespace nurbify {

struct Cores {
  std::vector<ExactSurface> surfaces;
  std::vector<int> of_vertex;  ///< -1 on blunted edges, and wherever else no surface fits
};

/// On the vertices that `open` marks. Nothing if much of the scan is free-form.
std::optional<Cores> grow_faces(const Samples& samples, const std::vector<char>& open, const Progress& progress);

}  // namespace nurbify
