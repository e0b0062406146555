// Bends a fitted network until its border lies on the exact faces round it.
#pragma once

#include "core/outcome.h"
#include "fit/patch_network.h"
#include "part/networks/network_border.h"

namespace nurbify {

struct PinnedNetwork {
  Model model;
  double widest_bend = 0;  ///< of a smooth join
};

/// `form` has the breakpoints of the `surfaces`. Seams stay exactly as smooth as they are. Fails where a gap stays
/// open.
Outcome<PinnedNetwork> pin_network(const PatchNetwork& network, FitProblem form, std::vector<Surface> surfaces,
                                   std::span<const Vec3> points, const LabelledMesh& labelled,
                                   const NetworkBorder& border, const Progress& progress);

}  // namespace nurbify
