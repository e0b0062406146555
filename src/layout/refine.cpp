// Bisection of the longest edge first, which makes no triangle much thinner than the one that it came from.
#include "layout/refine.h"

#include <queue>
#include <utility>

#include "scan/mesh.h"

namespace nurbify {

void split_long_edges(Scan& mesh, std::vector<double>& sizes, double share) {
  std::vector<int> twins = find_twins(mesh);
  std::priority_queue<std::pair<double, int>> queue;
  const auto length = [&](int h) { return (mesh.points[head(mesh, h)] - mesh.points[tail(mesh, h)]).norm(); };
  const auto mean_size = [&](int h) { return (sizes[tail(mesh, h)] + sizes[head(mesh, h)]) / 2; };
  const auto too_long = [&](int h) { return length(h) > share * mean_size(h); };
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
    sizes.push_back(mean_size(h));
    mesh.points.emplace_back(Vec3((mesh.points[tail(mesh, h)] + mesh.points[head(mesh, h)]) / 2));
    const int second_half = split_triangle(h, middle);
    if (twin < 0) continue;
    join(h, split_triangle(twin, middle));
    join(second_half, twin);
  }
}

}  // namespace nurbify
