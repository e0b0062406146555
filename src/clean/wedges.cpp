#include "clean/wedges.h"

#include <map>

#include "core/geometry.h"
#include "core/sorting.h"

namespace nurbify {
namespace {

using EdgeEnds = std::pair<int, int>;

// The half-edges on one edge, in pairs that bound material. Empty unless material and air take turns all round.
std::vector<int> in_wedges(const HalfEdgeMesh& mesh, const EdgeEnds& edge, std::vector<int> half_edges,
                           bool is_inside_out) {
  constexpr double least_angle = radians(1);  // faces that lie on each other have no order
  const Vec3& origin = mesh.points[edge.first];
  const Vec3 axis = (mesh.points[edge.second] - origin).normalized(), x = axis.unitOrthogonal(), y = axis.cross(x);
  const auto angle_of = [&](int h) {
    const Vec3 out = mesh.points[mesh.apex(h)] - origin;
    return std::atan2(out.dot(y), out.dot(x));
  };
  // The triangle of one that runs along the axis faces toward greater angles, and so ends a wedge.
  const auto ends_wedge = [&](int h) { return (tail(mesh, h) == edge.first) != is_inside_out; };
  sort_by(half_edges, angle_of);
  for (std::size_t i = 0; i < half_edges.size(); ++i) {
    const int own = half_edges[i], next = half_edges[(i + 1) % half_edges.size()];
    const double gap = std::remainder(angle_of(next) - angle_of(own), 2 * pi);
    if (ends_wedge(own) == ends_wedge(next) || !(std::abs(gap) > least_angle)) return {};
  }
  if (ends_wedge(half_edges[0])) std::rotate(half_edges.begin(), half_edges.begin() + 1, half_edges.end());
  return half_edges;
}

// False if there was nothing to do. A triangle that is split waits for the next round with its other edges.
bool part_some_wedges(HalfEdgeMesh& mesh, double nudge) {
  std::map<EdgeEnds, std::vector<int>> crowded;
  for (int h = 0; h < mesh.twins.size(); ++h)
    if (mesh.twins[h] == non_manifold) crowded[std::minmax({tail(mesh, h), head(mesh, h)})].push_back(h);
  if (crowded.empty()) return false;
  const bool is_inside_out = signed_volume(mesh) < 0;
  const std::size_t before = mesh.triangles.size();
  std::vector<char> is_split(before);
  for (const auto& [edge, half_edges] : crowded) {
    if (std::ranges::any_of(half_edges, [&](int h) { return is_split[h / 3]; })) continue;
    const std::vector<int> sides = in_wedges(mesh, edge, half_edges, is_inside_out);
    for (std::size_t i = 2; i < sides.size(); i += 2) {
      const Vec3 middle = (mesh.points[edge.first] + mesh.points[edge.second]) / 2,
                 inward = (mesh.points[mesh.apex(sides[i])] + mesh.points[mesh.apex(sides[i + 1])]) / 2;
      const int vertex = static_cast<int>(mesh.points.size());
      mesh.points.push_back(middle + nudge * (inward - middle));
      for (const int h : {sides[i], sides[i + 1]}) {
        mesh.triangles.push_back({vertex, head(mesh, h), mesh.apex(h)});
        mesh.triangles[h / 3][next_half_edge(h) % 3] = vertex;
        is_split[h / 3] = true;
      }
    }
  }
  return mesh.triangles.size() > before;
}

}  // namespace

void part_wedges(HalfEdgeMesh& mesh, double nudge) {
  while (part_some_wedges(mesh, nudge)) mesh.reconnect();
}

}  // namespace nurbify
