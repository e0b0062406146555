#pragma once

#include "layout/layout.h"
#include "pipeline/body/body.h"

namespace nurbify {

struct NetworkFit {
  std::optional<BodyFit> fit;          ///< nothing if it folds, crosses itself or leaves gaps
  std::vector<Vec3> folds, crossings;  ///< that outlasted all repairs
  std::vector<Vec3> gaps;              ///< to the body's surroundings
  std::vector<Vec3> damage;            ///< the points that a valid fit misses by far
  bool worth_retrying = false;         ///< the tolerance held until the repairs, and another layout may keep it
};

/// Fits a tangent-continuous patch to each quad of the layout, and to its image if the body has a mirror.
Outcome<NetworkFit> fit_network(const QuadLayout& layout, const Body& body, const LayoutOptions& layout_options,
                                const Job& job);

}  // namespace nurbify
