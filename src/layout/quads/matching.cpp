// Edmonds' blossom algorithm, from LEMON. This file is compiled as C++17: LEMON 1.3.1 calls members of std::allocator
// that C++20 removed.
#include "layout/quads/matching.h"

#include <lemon/matching.h>
#include <lemon/smart_graph.h>

namespace nurbify {

std::vector<int> heaviest_matching(int nodes, const std::vector<MatchingEdge>& edges) {
  using Graph = lemon::SmartGraph;
  Graph graph;
  Graph::EdgeMap<long long> weights(graph);
  for (int node = 0; node < nodes; ++node) graph.addNode();
  for (const auto& [a, b, weight] : edges) weights[graph.addEdge(Graph::nodeFromId(a), Graph::nodeFromId(b))] = weight;
  lemon::MaxWeightedMatching<Graph, Graph::EdgeMap<long long>> matching(graph, weights);
  matching.run();
  std::vector<int> chosen;
  for (int e = 0; e < edges.size(); ++e)
    if (matching.matching(Graph::edgeFromId(e))) chosen.push_back(e);
  return chosen;
}

}  // namespace nurbify
