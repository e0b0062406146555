#include "features/relabel.h"

#include <queue>

#include "core/disjoint_sets.h"
#include "core/parallel.h"

namespace nurbify {

std::vector<int> label_borders(const HalfEdgeMesh& mesh, const std::vector<int>& labels) {
  constexpr std::size_t block = 1 << 14;
  std::vector<std::vector<int>> by_block(labels.size() / block + 1);
  parallel_blocks(labels.size(), block, [&](int begin, int end) {
    for (int t = begin; t < end; ++t)
      for (int h = 3 * t; h < 3 * t + 3; ++h)
        if (mesh.twins[h] < 0 || labels[mesh.twins[h] / 3] != labels[t]) by_block[begin / block].push_back(h);
  });
  std::vector<int> borders;
  for (const std::vector<int>& some : by_block) borders.insert(borders.end(), some.begin(), some.end());
  return borders;
}

void flood_labels(const HalfEdgeMesh& mesh, std::vector<int>& labels,
                  const std::function<double(int triangle, int label)>& misfit) {
  using Step = std::tuple<double, int, int>;
  std::priority_queue<Step, std::vector<Step>, std::greater<>> steps;
  for (int t = 0; t < labels.size(); ++t)
    for (int h = 3 * t; labels[t] == no_label && h < 3 * t + 3; ++h)
      if (const int twin = mesh.twins[h]; twin >= 0 && labels[twin / 3] != no_label)
        steps.emplace(misfit(t, labels[twin / 3]), t, labels[twin / 3]);
  while (!steps.empty()) {
    const auto [cost, triangle, label] = steps.top();
    steps.pop();
    if (labels[triangle] != no_label) continue;
    labels[triangle] = label;
    for (int h = 3 * triangle; h < 3 * triangle + 3; ++h)
      if (const int other = mesh.twins[h] / 3; mesh.twins[h] >= 0 && labels[other] == no_label)
        steps.emplace(cost + 1 + misfit(other, label), other, label);
  }
}

void split_into_pieces(const HalfEdgeMesh& mesh, Regions& regions) {
  const std::vector<int>& labels = regions.of_triangle;
  // Each block joins only its own triangles, and leaves the rest for afterwards.
  constexpr std::size_t block = 1 << 14;
  DisjointSets joined(static_cast<int>(labels.size()));
  std::vector<std::vector<int>> leaving(labels.size() / block + 1);
  std::vector<double> areas(labels.size());
  parallel_blocks(labels.size(), block, [&](int begin, int end) {
    for (int t = begin; t < end; ++t) {
      areas[t] = area_vector(mesh, mesh.triangles[t]).norm();
      for (int h = 3 * t; h < 3 * t + 3; ++h) {
        const int twin = mesh.twins[h];
        if (twin < 0 || twin > h || labels[twin / 3] != labels[t]) continue;
        if (twin / 3 >= begin)
          joined.join(t, twin / 3);
        else
          leaving[begin / block].push_back(h);
      }
    }
  });
  for (const std::vector<int>& edges : leaving)
    for (const int h : edges) joined.join(h / 3, mesh.twins[h] / 3);
  Regions pieces{{}, joined.labels().of_item};
  for (std::size_t t = 0; t < labels.size(); ++t) {
    if (pieces.of_triangle[t] == pieces.list.size()) pieces.list.emplace_back(regions.list[labels[t]]).area = 0;
    pieces.list[pieces.of_triangle[t]].area += areas[t];
  }
  regions = std::move(pieces);
}

std::vector<double> widths_of(const HalfEdgeMesh& mesh, const Regions& regions) {
  const std::vector<int>& labels = regions.of_triangle;
  std::vector<double> widths(regions.list.size());
  for (const int h : label_borders(mesh, labels)) widths[labels[h / 3]] += edge_length(mesh, h);
  for (std::size_t i = 0; i < widths.size(); ++i) widths[i] = 2 * regions.list[i].area / widths[i];
  return widths;
}

// The region takes the whole ring. That may pinch another, so it is repeated.
void remove_pinches(const HalfEdgeMesh& mesh, std::vector<int>& labels) {
  constexpr int most_passes = 8;
  std::vector<int> suspects, next, fans;
  for (const int h : label_borders(mesh, labels))
    if (mesh.twins[h] > h) suspects.insert(suspects.end(), {tail(mesh, h), head(mesh, h)});
  for (int pass = 0; pass < most_passes; ++pass, suspects = std::exchange(next, {})) {
    for (const int vertex : suspects) {
      fans.clear();
      for (const int h : mesh.leaving(vertex))
        if (mesh.twins[h] < 0 || labels[mesh.twins[h] / 3] != labels[h / 3]) fans.push_back(labels[h / 3]);
      std::ranges::sort(fans);
      const auto twice = std::ranges::adjacent_find(fans);
      if (twice == fans.end()) continue;
      for (const int h : mesh.leaving(vertex)) {
        labels[h / 3] = *twice;
        next.push_back(head(mesh, h));
      }
    }
  }
}

void tidy_regions(const HalfEdgeMesh& mesh, Regions& regions) {
  remove_pinches(mesh, regions.of_triangle);
  split_into_pieces(mesh, regions);
}

}  // namespace nurbify
