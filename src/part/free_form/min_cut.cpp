// Goldberg and Tarjan's preflow algorithm, from LEMON, and so compiled as C++17.
#include "part/free_form/min_cut.h"

#include <lemon/preflow.h>
#include <lemon/smart_graph.h>

#include <algorithm>

namespace nurbify {
namespace {

constexpr int most_nodes = 40000;  // LEMON's time grows with their square

std::vector<char> exact_cut(int nodes, const std::vector<CutEdge>& edges) {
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

// Each node is joined to at most one other, along the heaviest edges first, so the light ones are left to be cut
// (Karypis and Kumar, "A fast and high quality multilevel scheme for partitioning irregular graphs", 1998). Returns the
// new number of each node. Nodes 0 and 1 stay as they are.
std::vector<int> heavy_pairs(int nodes, std::vector<CutEdge>& edges) {
  std::stable_sort(edges.begin(), edges.end(), [](const CutEdge& a, const CutEdge& b) { return a.weight > b.weight; });
  std::vector<int> partner(nodes, -1), numbers(nodes);
  for (const auto& [a, b, weight] : edges)
    if (std::min(a, b) > 1 && partner[a] < 0 && partner[b] < 0) partner[partner[a] = b] = a;
  for (int node = 0, count = 0; node < nodes; ++node)
    numbers[node] = partner[node] >= 0 && partner[node] < node ? numbers[partner[node]] : count++;
  return numbers;
}

std::vector<CutEdge> renumbered(std::vector<CutEdge> edges, const std::vector<int>& numbers) {
  for (CutEdge& edge : edges)
    edge = {std::min(numbers[edge.a], numbers[edge.b]), std::max(numbers[edge.a], numbers[edge.b]), edge.weight};
  const auto ends = [](const CutEdge& edge) { return std::pair(edge.a, edge.b); };
  std::sort(edges.begin(), edges.end(), [&](const CutEdge& a, const CutEdge& b) { return ends(a) < ends(b); });
  std::vector<CutEdge> merged;
  for (const CutEdge& edge : edges) {
    if (!merged.empty() && ends(merged.back()) == ends(edge))
      merged.back().weight += edge.weight;
    else if (edge.a != edge.b)
      merged.push_back(edge);
  }
  return merged;
}

}  // namespace

std::vector<char> minimum_cut(int nodes, std::vector<CutEdge> edges) {
  if (nodes <= most_nodes) return exact_cut(nodes, edges);
  const std::vector<int> numbers = heavy_pairs(nodes, edges);
  const int fewer = 1 + *std::max_element(numbers.begin(), numbers.end());
  if (fewer > 0.9 * nodes) return exact_cut(nodes, edges);
  const std::vector<char> coarse = minimum_cut(fewer, renumbered(std::move(edges), numbers));
  std::vector<char> stays(nodes);
  for (int node = 0; node < nodes; ++node) stays[node] = coarse[numbers[node]];
  return stays;
}

}  // namespace nurbify
