#include "symmetry/mesh_halves.h"

#include <map>
#include <numeric>

#include "clean/repair.h"

namespace nurbify {
namespace {

constexpr double sliver_share = 0.25;  // of an edge

double level_of(const MirrorPlane& plane, const Vec3& point) {
  return lies_in(plane, point) ? 0 : height_over(plane, point);
}

Vec3 crossing_of(const MirrorPlane& plane, const Vec3& from, const Vec3& to) {
  const double start = height_over(plane, from);
  return from + start / (start - height_over(plane, to)) * (to - from);
}

void snap_to_plane(Scan& mesh, const MirrorPlane& plane, double reach) {
  std::map<int, Vec3> moves;
  for (int h = 0; h < 3 * mesh.triangles.size(); ++h) {
    for (const auto& [vertex, other] : {std::pair(tail(mesh, h), head(mesh, h)), {head(mesh, h), tail(mesh, h)}}) {
      const Vec3 &from = mesh.points[vertex], &to = mesh.points[other];
      if (level_of(plane, from) * level_of(plane, to) >= 0) continue;
      const Vec3 move = crossing_of(plane, from, to) - from;
      if (move.norm() > std::min(reach, sliver_share * (to - from).norm())) continue;
      Vec3& shortest = moves.try_emplace(vertex, move).first->second;
      if (move.norm() < shortest.norm()) shortest = move;
    }
  }
  for (const auto& [vertex, move] : moves) mesh.points[vertex] += move;
}

}  // namespace

HalfEdgeMesh upper_half(const Scan& mesh, const MirrorPlane& plane, double reach) {
  Scan cut{mesh.points, mesh.triangles};
  snap_to_plane(cut, plane, reach);
  std::map<std::pair<int, int>, int> vertex_on_edge;
  const auto level = [&](int vertex) { return level_of(plane, cut.points[vertex]); };
  std::vector<int> polygon;
  for (const Triangle& triangle : std::exchange(cut.triangles, {})) {
    if (std::ranges::none_of(triangle, [&](int vertex) { return level(vertex) > 0; })) continue;
    polygon.clear();
    for (int k = 0; k < 3; ++k) {
      const int from = triangle[k], to = triangle[(k + 1) % 3];
      if (level(from) >= 0) polygon.push_back(from);
      if (level(from) * level(to) >= 0) continue;
      const auto [entry, is_new] =
          vertex_on_edge.try_emplace(std::minmax(from, to), static_cast<int>(cut.points.size()));
      if (is_new) cut.points.push_back(crossing_of(plane, cut.points[from], cut.points[to]));
      polygon.push_back(entry->second);
    }
    const auto diagonal_from = [&](int k) { return (cut.points[polygon[k]] - cut.points[polygon[k + 2]]).norm(); };
    if (polygon.size() == 4 && diagonal_from(1) < diagonal_from(0))
      std::rotate(polygon.begin(), polygon.begin() + 1, polygon.end());
    for (std::size_t k = 2; k < polygon.size(); ++k) cut.triangles.push_back({polygon[0], polygon[k - 1], polygon[k]});
  }
  std::vector<int> all(cut.triangles.size());
  std::iota(all.begin(), all.end(), 0);
  HalfEdgeMesh half = submesh(cut, all);
  // Where the plane touches a saddle, two fans meet in one vertex. Both copies must stay in the plane.
  const std::vector<Vec3> before = half.points;
  Tally uncounted;
  const std::vector<int> sources = make_manifold(half, uncounted);
  for (std::size_t v = 0; v < sources.size(); ++v)
    if (lies_in(plane, before[sources[v]])) half.points[v] -= height_over(plane, half.points[v]) * plane.normal;
  return half;
}

HalfEdgeMesh with_image(const HalfEdgeMesh& half, const MirrorPlane& plane) {
  std::vector<int> images(half.points.size(), -1);
  for (int h = 0; h < half.twins.size(); ++h)
    if (half.twins[h] == on_border && lies_in(plane, half.points[tail(half, h)]) &&
        lies_in(plane, half.points[head(half, h)]))
      for (const int end : {tail(half, h), head(half, h)}) images[end] = end;
  Scan whole{half.points, half.triangles};
  for (std::size_t v = 0; v < images.size(); ++v) {
    if (images[v] >= 0) continue;
    images[v] = static_cast<int>(whole.points.size());
    whole.points.push_back(reflected(plane, half.points[v]));
  }
  for (const auto& [a, b, c] : half.triangles) whole.triangles.push_back({images[a], images[c], images[b]});
  HalfEdgeMesh mesh = std::move(whole);
  Tally uncounted;
  make_manifold(mesh, uncounted);
  return mesh;
}

}  // namespace nurbify
