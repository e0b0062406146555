// Goldberg and Tarjan's preflow algorithm, from LEMON, and so compiled as C++17.
#include "part/free_form/min_cut.h"

#include <lemon/preflow.h>
#include <lemon/smart_graph.h>

namespace nurbify {

std::vector<char> minimum_cut(int nodes, const std::vector<CutEdge>& edges) {
  using Graph = lemon::SmartGraph;
  Graph graph;
  Graph::ArcMap<long long> capacities(graph);
  for (int node = 0; node < nodes; ++node) graph.addNode();
  for (const auto& [a, b, weight] : edges) {
    const Graph::Edge edge = graph.addEdge(Graph::nodeFromId(a), Graph::nodeFromId(b));
    capacities[Graph::direct(edge, true)] = capacities[Graph::direct(edge, false)] = weight;
  }
  lemon::Preflow<Graph, Graph::ArcMap<long long>> flow(graph, capacities, Graph::nodeFromId(0), Graph::nodeFromId(1));
  flow.runMinCut();
  std::vector<char> stays(nodes);
  for (int node = 0; node < nodes; ++node) stays[node] = flow.minCut(Graph::nodeFromId(node));
  return stays;
}

}  // namespace nurbify
