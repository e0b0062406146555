// A multilevel scheme. Each node is tied to a neighbour as its heaviest link asks, and the graph of those groups is
// coloured in the same way. Then single nodes change colour while that helps.
#include "clean/two_colours.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "core/disjoint_sets.h"
#include "core/progress.h"

namespace nurbify {
namespace {

// Stably, by counting.
void sort_by_end(int SignedLink::*end, int count, std::vector<SignedLink>& links) {
  pulse();
  std::vector<int> first(count + 1);
  for (const SignedLink& link : links) ++first[link.*end + 1];
  std::partial_sum(first.begin(), first.end(), first.begin());
  std::vector<SignedLink> sorted(links.size());
  for (const SignedLink& link : links) sorted[first[link.*end]++] = link;
  links = std::move(sorted);
}

// For each node, its links to the others, summed.
class Graph {
 public:
  Graph(int count, std::vector<SignedLink> links) : first_(count + 1) {
    std::erase_if(links, [](const SignedLink& link) { return link.a == link.b; });
    for (std::size_t i = 0, given = links.size(); i < given; ++i)
      links.push_back({links[i].b, links[i].a, links[i].weight});
    for (const auto end : {&SignedLink::b, &SignedLink::a}) sort_by_end(end, count, links);
    for (const SignedLink& link : links) {
      if (!links_.empty() && links_.back().a == link.a && links_.back().b == link.b) {
        links_.back().weight += link.weight;
      } else {
        links_.push_back(link);
        ++first_[link.a + 1];
      }
    }
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
  }

  const std::vector<SignedLink>& links() const { return links_; }
  std::span<const SignedLink> operator[](int node) const {
    return std::span(links_).subspan(first_[node], first_[node + 1] - first_[node]);
  }

 private:
  std::vector<int> first_;
  std::vector<SignedLink> links_;
};

void improve(const Graph& graph, std::vector<char>& colours) {
  constexpr int most_sweeps = 10;
  bool changed = true;
  for (int sweep = 0; sweep < most_sweeps && changed; ++sweep) {
    changed = false;
    for (int node = 0; node < colours.size(); ++node) {
      double content = 0;
      for (const auto& [a, b, weight] : graph[node]) content += colours[a] == colours[b] ? weight : -weight;
      if (content >= 0) continue;
      colours[node] = !colours[node];
      changed = true;
    }
  }
}

}  // namespace

std::vector<char> two_colours(int count, std::vector<SignedLink> links) {
  const Graph graph(count, std::move(links));
  std::vector<char> colours(count);
  if (graph.links().empty()) return colours;

  // Item 2 n is node n, and item 2 n + 1 its opposite. Their sets therefore come in pairs too.
  DisjointSets alike(2 * count);
  for (int node = 0; node < count; ++node) {
    if (graph[node].empty()) continue;
    const auto [a, b, weight] =
        std::ranges::max(graph[node], {}, [](const SignedLink& link) { return std::abs(link.weight); });
    if (alike.root(2 * a) / 2 == alike.root(2 * b) / 2) continue;
    for (const int k : {0, 1}) alike.join(2 * a + k, 2 * b + (weight < 0 ? 1 - k : k));
  }
  const auto [label, label_count] = alike.labels();
  std::vector<SignedLink> coarse;
  for (const auto& [a, b, weight] : graph.links())
    if (a < b)
      coarse.push_back(
          {label[2L * a] / 2, label[2L * b] / 2, label[2L * a] % 2 == label[2L * b] % 2 ? weight : -weight});
  const std::vector<char> of_groups = two_colours(label_count / 2, std::move(coarse));
  for (int node = 0; node < count; ++node) colours[node] = of_groups[label[2L * node] / 2] != label[2L * node] % 2;
  improve(graph, colours);
  return colours;
}

}  // namespace nurbify
