// Bisection of the longest edge first, which makes no triangle much thinner than the one that it came from.
#include "layout/refine.h"

#include <queue>
#include <utility>

#include "layout/intrinsic_mesh.h"

namespace nurbify {

void split_long_edges(Scan& mesh, const SplitRule& rule) {
  std::vector<int> twins = find_twins(mesh);
  std::vector<bool> border = border_vertices(mesh, twins);
  std::priority_queue<std::pair<double, int>> queue;
  const auto length = [&](int h) { return rule.length(tail(mesh, h), head(mesh, h)); };
  const auto too_long = [&](int h) {
    const int from = tail(mesh, h), to = head(mesh, h);
    return (border[from] && border[to] && twins[h] >= 0) || length(h) > rule.limit(from, to);
  };
  const auto offer = [&](int h) {
    if (too_long(h)) queue.emplace(length(h), h);
  };
  const auto join = [&](int h, int twin) {
    twins[h] = twin;
    if (twin >= 0) twins[twin] = h;
  };
  // The half-edge keeps its first half. Returns its second half, in a new triangle.
  const auto split_triangle = [&](int h, int middle) {
    const int next = next_half_edge(h), added = static_cast<int>(twins.size());
    mesh.triangles.push_back({middle, head(mesh, h), head(mesh, next)});
    mesh.triangles[h / 3][next % 3] = middle;
    twins.resize(twins.size() + 3, on_border);
    join(added + 1, twins[next]);
    join(added + 2, next);
    for (const int changed : {h, added, added + 1, added + 2}) offer(changed);
    return added;
  };

  for (int h = 0; h < twins.size(); ++h)
    if (twins[h] < h) offer(h);
  while (!queue.empty()) {
    const auto [queued_length, h] = queue.top();
    queue.pop();
    if (queued_length != length(h) || !too_long(h)) continue;
    const int middle = static_cast<int>(mesh.points.size()), twin = twins[h];
    rule.add_middle(tail(mesh, h), head(mesh, h));
    border.push_back(twin < 0);
    mesh.points.emplace_back(Vec3((mesh.points[tail(mesh, h)] + mesh.points[head(mesh, h)]) / 2));
    const int second_half = split_triangle(h, middle);
    if (twin < 0) continue;
    join(h, split_triangle(twin, middle));
    join(second_half, twin);
  }
}

void split_long_edges(Scan& mesh, std::vector<double>& sizes, double share, CreaseMap& creases) {
  std::vector<bool> on_crease(sizes.size());
  for (const auto& [edge, quads] : creases) on_crease[edge.first] = true;
  const auto length = [&](int a, int b) { return (mesh.points[a] - mesh.points[b]).norm(); };
  const auto limit = [&](int a, int b) {
    return on_crease[a] && on_crease[b] && !creases.contains({a, b}) ? -1 : share * (sizes[a] + sizes[b]) / 2;
  };
  const auto add_middle = [&](int a, int b) {
    on_crease.push_back(creases.contains({a, b}));
    split_crease(creases, a, b, static_cast<int>(sizes.size()));
    sizes.push_back((sizes[a] + sizes[b]) / 2);
  };
  split_long_edges(mesh, {length, limit, add_middle});
}

}  // namespace nurbify
