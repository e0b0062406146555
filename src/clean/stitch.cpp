#include "clean/stitch.h"

#include "core/random.h"
#include "mesh/topology.h"
#include "scan/neighbours.h"

namespace nurbify {
namespace {

// Splits each triangle along at most one of its edges.
std::size_t one_pass(HalfEdgeMesh& mesh, double reach) {
  const std::vector<int>& twins = mesh.twins;
  const std::vector<int> border = list_border_vertices(mesh);
  if (border.empty()) return 0;
  const std::vector<Vec3> points = pick(mesh.points, border);
  const PointIndex index(points);
  std::vector<Neighbour> found;
  std::size_t splits = 0;
  for (int h = 0; h < twins.size(); ++h) {
    if (twins[h] != on_border) continue;
    const int first = tail(mesh, h), last = head(mesh, h), apex = mesh.apex(h);
    const Vec3 step = edge_vector(mesh, h);
    const double length = step.norm();
    index.within(mesh.points[first] + step / 2, length / 2 - reach, found);
    std::vector<std::pair<double, int>> stops;
    for (const Neighbour& neighbour : found) {
      const Vec3 offset = points[neighbour.index] - mesh.points[first];
      if (length > 2 * reach && border[neighbour.index] != apex &&
          offset.cross(step).norm() < std::min(reach, 0.005 * length) * length)
        stops.emplace_back(offset.dot(step), border[neighbour.index]);
    }
    if (stops.empty()) continue;
    std::ranges::sort(stops);
    splits += stops.size();
    mesh.triangles[h / 3] = {first, stops[0].second, apex};
    for (std::size_t i = 0; i < stops.size(); ++i)
      mesh.triangles.push_back({stops[i].second, i + 1 < stops.size() ? stops[i + 1].second : last, apex});
    h += 2 - h % 3;
  }
  return splits;
}

}  // namespace

std::size_t stitch_t_junctions(HalfEdgeMesh& mesh, double reach) {
  std::size_t total = 0;
  for (int side = 0; side < 3; ++side) {
    const std::size_t splits = one_pass(mesh, reach);
    if (splits == 0) break;
    total += splits;
    mesh.reconnect();
  }
  return total;
}

}  // namespace nurbify
