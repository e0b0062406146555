// Clouds that are a few densely sampled curves: the ribs of a wing, or the stations of a hull.
#pragma once

#include <optional>
#include <vector>

#include "nurbify/types.h"

namespace nurbify {

struct SectionStack {
  /// In the order of the stack, each with its points in order. Those that noise would shuffle are left out.
  std::vector<std::vector<Vec3>> curves;
  bool closed = false;  ///< all of them are, or none
  double noise = 0;     ///< the standard deviation across a curve
};

/// The points may come in any order. Nothing unless they are from 2 to 32 curves that follow each other, each in one
/// piece and clearly farther from the next than its own points are apart.
std::optional<SectionStack> find_sections(const std::vector<Vec3>& points);

}  // namespace nurbify
