#pragma once

#include <vector>

namespace nurbify {

struct CutEdge {
  int a, b;
  long long weight;
};

/// For each node, whether it stays with node 0 when the lightest set of edges is cut that parts it from node 1. A
/// large graph is cut between small clusters of its nodes, and so only nearly at the lightest.
std::vector<char> minimum_cut(int nodes, std::vector<CutEdge> edges);

}  // namespace nurbify
