#include "features/relabel.h"

#include <queue>

namespace nurbify {

void flood_labels(const HalfEdgeMesh& mesh, std::vector<int>& labels,
                  const std::function<double(int triangle, int label)>& misfit) {
  using Step = std::tuple<double, int, int>;
  std::priority_queue<Step, std::vector<Step>, std::greater<>> steps;
  for (int h = 0; h < mesh.twins.size(); ++h)
    if (const int twin = mesh.twins[h]; labels[h / 3] == no_label && twin >= 0 && labels[twin / 3] != no_label)
      steps.emplace(misfit(h / 3, labels[twin / 3]), h / 3, labels[twin / 3]);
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
  Regions pieces{{}, std::vector<int>(labels.size(), no_label)};
  std::vector<int> stack;
  for (int first = 0; first < labels.size(); ++first) {
    if (pieces.of_triangle[first] != no_label) continue;
    const int index = pieces.of_triangle[first] = static_cast<int>(pieces.list.size());
    double& area = pieces.list.emplace_back(regions.list[labels[first]]).area = 0;
    for (stack.push_back(first); !stack.empty();) {
      const int triangle = stack.back();
      stack.pop_back();
      area += area_vector(mesh, mesh.triangles[triangle]).norm();
      for (int h = 3 * triangle; h < 3 * triangle + 3; ++h)
        if (const int other = mesh.twins[h] / 3;
            mesh.twins[h] >= 0 && labels[other] == labels[first] && pieces.of_triangle[other] == no_label)
          pieces.of_triangle[stack.emplace_back(other)] = index;
    }
  }
  regions = std::move(pieces);
}

std::vector<double> widths_of(const HalfEdgeMesh& mesh, const Regions& regions) {
  const std::vector<int>& labels = regions.of_triangle;
  std::vector<double> widths(regions.list.size());
  for (int h = 0; h < mesh.twins.size(); ++h)
    if (const int twin = mesh.twins[h]; twin < 0 || labels[twin / 3] != labels[h / 3])
      widths[labels[h / 3]] += edge_length(mesh, h);
  for (std::size_t i = 0; i < widths.size(); ++i) widths[i] = 2 * regions.list[i].area / widths[i];
  return widths;
}

// The region takes the whole ring. That may pinch another, so it is repeated.
void remove_pinches(const HalfEdgeMesh& mesh, std::vector<int>& labels) {
  constexpr int most_passes = 8;
  std::vector<int> suspects, next, fans;
  for (int h = 0; h < mesh.twins.size(); ++h)
    if (mesh.twins[h] > h && labels[h / 3] != labels[mesh.twins[h] / 3])
      suspects.insert(suspects.end(), {tail(mesh, h), head(mesh, h)});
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

}  // namespace nurbify
