// Each border vertex is projected onto the moving-least-squares curve of its neighbours along the border, up to the
// next corner on each side (Tekumalla 2005, sections 4.2 and 4.3.1).
#include "clean/smooth_outlines.h"

#include "clean/denoise.h"
#include "clean/mls.h"
#include "core/parallel.h"
#include "core/random.h"
#include "mesh/topology.h"
#include "scan/corners.h"

namespace nurbify {
namespace {

constexpr int fewest_vertices = 12;
constexpr double radius_in_edges = 8;  // sees past the zigzag of a border that was cut from a grid

std::vector<char> mark_nearest(const Scan& mesh, const std::vector<std::vector<int>>& loops,
                               std::span<const Vec3> corners) {
  std::vector<int> border;
  for (const std::vector<int>& loop : loops) border.insert(border.end(), loop.begin(), loop.end());
  const std::vector<Vec3> points = pick(mesh.points, border);
  const PointIndex index(points);
  std::vector<char> marked(mesh.points.size());
  for (const Vec3& corner : corners) marked[border[index.nearest(corner).index]] = true;
  return marked;
}

std::vector<Vec3> neighbours_along(const Scan& mesh, const std::vector<int>& loop, int centre, double radius,
                                   const std::vector<char>& is_corner) {
  const int size = static_cast<int>(loop.size());
  std::vector<Vec3> support{mesh.points[loop[centre]]};
  for (const int direction : {-1, 1}) {
    for (int step = 1; step < size / 3; ++step) {
      const int vertex = loop[(centre + size + direction * step) % size];
      if ((mesh.points[vertex] - support[0]).norm() > radius) break;
      support.push_back(mesh.points[vertex]);
      if (is_corner[vertex]) break;
    }
  }
  return support;
}

}  // namespace

void smooth_outlines(HalfEdgeMesh& mesh, double radius, std::span<const Vec3> corners, Tally& tally) {
  const std::vector<std::vector<int>> loops = border_loops(mesh);
  if (loops.empty()) return;
  std::vector<char> is_corner = mark_nearest(mesh, loops, corners);
  std::vector<Vec3> targets = mesh.points;
  for (const std::vector<int>& loop : loops) {
    if (loop.size() < fewest_vertices) continue;
    const ClosedPath path(pick(mesh.points, loop));
    const double reach =
        radius > 0 ? radius : std::min(radius_in_edges * path.length() / path.size(), path.length() / 8);
    if (corners.empty())
      for (const int corner : path.corners(reach)) is_corner[loop[corner]] = true;
    parallel_for(loop.size(), [&](int i) {
      if (is_corner[loop[i]]) return;
      targets[loop[i]] = project_onto_curve(targets[loop[i]], neighbours_along(mesh, loop, i, reach, is_corner), reach);
    });
    tally.add(Tally::smoothed_outlines);
  }
  move_without_flips(mesh, std::move(targets));
}

}  // namespace nurbify
