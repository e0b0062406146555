// Matchings in general graphs.
#pragma once

#include <vector>

namespace nurbify {

struct MatchingEdge {
  int a, b;
  long long weight;
};

/// The indices of edges that share no node and have the greatest total weight, in ascending order.
std::vector<int> heaviest_matching(int nodes, const std::vector<MatchingEdge>& edges);

}  // namespace nurbify
