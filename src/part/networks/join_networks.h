// One model of exact faces and pinned networks.
#pragma once

#include "part/networks/pin_network.h"
#include "part/part.h"

namespace nurbify {

/// `networks` has one for each free-form region. The sides of their faces become the edges of the exact ones.
Part join_networks(const LabelledMesh& labelled, const std::map<int, const PinnedNetwork*>& networks);

}  // namespace nurbify
