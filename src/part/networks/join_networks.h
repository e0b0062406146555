// One model of exact faces and pinned networks.
#pragma once

#include "part/part.h"

namespace nurbify {

/// Its border lies on the exact faces round it.
struct PinnedNetwork {
  Model model;
  double widest_bend = 0;  ///< there
};

/// `networks` has one for each free-form region. The sides of their faces become the edges of the exact ones.
Part join_networks(const LabelledMesh& labelled, const std::map<int, const PinnedNetwork*>& networks);

}  // namespace nurbify
