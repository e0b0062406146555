#include "part/networks/inlay_depths.h"

#include <set>

#include "core/random.h"
#include "core/sparse.h"
#include "features/chains.h"
#include "part/networks/fair_outline.h"
#include "scan/neighbours.h"

namespace nurbify {
namespace {

// A network needs room between any two borders: a vertex, and on a dense mesh some tolerances.
std::vector<int> set_apart(const LabelledMesh& labelled, const std::vector<Region>& inlays,
                           const std::vector<int>& owners) {
  constexpr double narrowest_strip = 9 * usual_tolerance;
  const HalfEdgeMesh& mesh = labelled.mesh;
  std::vector<int> kept = owners, rims;
  std::vector<Vec3> points;
  for (int h = 0; h < mesh.twins.size(); ++h) {
    const int own = owners[tail(mesh, h)], other = owners[head(mesh, h)];
    if (mesh.twins[h] < 0 || (other >= 0 && other != own)) kept[tail(mesh, h)] = -1;
    if (own < 0 || other == own) continue;
    rims.push_back(own);
    points.push_back(mesh.points[tail(mesh, h)]);
  }
  if (points.empty()) return kept;
  const PointIndex index(points);
  std::vector<Neighbour> near;
  for (int v = 0; v < kept.size(); ++v) {
    if (kept[v] < 0) continue;
    index.within(mesh.points[v], narrowest_strip, near);
    const auto normal = [&](int inlay) { return offset_from(inlays[inlay].surface, mesh.points[v]).normal; };
    // The far side of a thin wall is no nearer for that.
    const auto crowds = [&](const Neighbour& rim) {
      return rims[rim.index] != owners[v] && normal(rims[rim.index]).dot(normal(owners[v])) > -0.7;
    };
    if (std::ranges::any_of(near, crowds)) kept[v] = -1;
  }
  return kept;
}

// Wears away what is under three vertices wide, from its tip. So a spur goes, and a neck or a ring stays.
std::vector<int> without_spurs(const HalfEdgeMesh& mesh, const std::vector<int>& given) {
  std::vector<int> owners = given;
  std::vector<char> is_broad(owners.size());
  for (int v = 0; v < owners.size(); ++v)
    if (std::ranges::all_of(mesh.leaving(v), [&](int h) { return owners[head(mesh, h)] == owners[v]; }))
      for (const int h : mesh.leaving(v)) is_broad[v] = is_broad[head(mesh, h)] = true;
  std::vector<int> queue(owners.size());
  std::iota(queue.begin(), queue.end(), 0);
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const int v = queue[next];
    const auto starts_run = [&](int h) {
      return owners[head(mesh, h)] != owners[v] && owners[mesh.apex(h)] == owners[v];
    };
    if (owners[v] < 0 || is_broad[v] || std::ranges::count_if(mesh.leaving(v), starts_run) > 1) continue;
    owners[v] = -1;
    for (const int h : mesh.leaving(v)) queue.push_back(head(mesh, h));
  }
  std::vector<int> regrown = owners;
  for (int h = 0; h < mesh.twins.size(); ++h)
    if (owners[tail(mesh, h)] >= 0) regrown[head(mesh, h)] = given[head(mesh, h)];
  return regrown;
}

// Two implicit steps of diffusion, whose reach follows the spacing from place to place.
Eigen::MatrixXd blurred(const HalfEdgeMesh& mesh, const Eigen::MatrixXd& values) {
  constexpr double inertia = 8, largest_cotangent = 5;
  std::vector<Triplet> entries;
  for (int v = 0; v < mesh.points.size(); ++v) entries.emplace_back(v, v, 1);
  for (int h = 0; h < mesh.twins.size(); ++h) {
    const auto [low, high] = std::minmax({tail(mesh, h), head(mesh, h)});
    const Vec3 a = mesh.points[low] - mesh.points[mesh.apex(h)], b = mesh.points[high] - mesh.points[mesh.apex(h)];
    const double weight = std::clamp(a.dot(b) / (a.cross(b).norm() + 1e-300), 0.0, largest_cotangent) / (2 * inertia);
    entries.insert(entries.end(), {{low, low, weight}, {high, high, weight}, {high, low, -weight}});
  }
  const SparseMatrix matrix = from_triplets(values.rows(), values.rows(), entries);
  const Cholesky factor(matrix);
  return factor.solve(factor.solve(values));
}

void keep_apart(const HalfEdgeMesh& mesh, Depths& depths) {
  for (int h = 0; h < mesh.twins.size(); ++h) {
    const int from = tail(mesh, h), to = head(mesh, h);
    const bool meets = depths.owners[from] != depths.owners[to] && depths.values[to] > depths.values[from];
    if (depths.values[from] > 0 && (meets || mesh.twins[h] < 0)) depths.values[from] = -edge_length(mesh, h) / 2;
  }
}

}  // namespace

// A vertex that misses the tolerance by far pushes the contour away.
Depths rough_depths(const LabelledMesh& labelled, const Inlays& inlays) {
  const HalfEdgeMesh& mesh = labelled.mesh;
  const std::vector<int> owners = without_spurs(mesh, set_apart(labelled, inlays.list, inlays.of_vertex));
  Eigen::MatrixXd members = Eigen::MatrixXd::Zero(std::ssize(owners), std::ssize(inlays.list));
  for (int h = 0; h < mesh.twins.size(); ++h) {
    const int owner = owners[tail(mesh, h)], other = head(mesh, h);
    if (owner < 0) continue;
    const double miss = distance_to(inlays.list[owner].surface, mesh.points[other]) / labelled.tolerance;
    members(other, owner) = owners[other] == owner ? 1 : -std::clamp(miss - 0.8, 0.0, 1.0) / 2;
  }
  members = blurred(mesh, members);
  Depths depths;
  for (int v = 0; v < owners.size(); ++v)
    depths.values.push_back(members.row(v).maxCoeff(&depths.owners.emplace_back()) - 0.5);
  keep_apart(mesh, depths);
  return depths;
}

// Only the vertices near a border can change sides.
Depths fair_depths(const HalfEdgeMesh& mesh, const LabelledMesh& rough) {
  const std::vector<Region>& regions = rough.regions.list;
  Depths depths;
  for (int v = 0; v < mesh.points.size(); ++v) {
    const int label = depths.owners.emplace_back(rough.regions.of_triangle[*rough.mesh.leaving(v).begin() / 3]);
    depths.values.push_back(regions[label].free_form ? -rough.blur : rough.blur);
  }
  for (LabelChain& chain : find_label_chains(rough.mesh, rough.regions.of_triangle)) {
    if (chain.right < 0 || chain.has_corner) continue;
    if (regions[chain.left].free_form) {
      std::ranges::reverse(chain.vertices);
      chain.left = chain.right;
    }
    chain.vertices.pop_back();
    const std::vector<OutlinePoint> outline =
        fair_outline(regions[chain.left].surface, pick(rough.mesh.points, chain.vertices));
    std::vector<Vec3> points;
    for (const OutlinePoint& own : outline) points.push_back(own.point);
    const PointIndex index(points);
    std::set<int> near(chain.vertices.begin(), chain.vertices.end());
    for (int ring = 0; ring < 2; ++ring)
      for (const int vertex : std::set(near))
        for (const int h : rough.mesh.leaving(vertex)) near.insert(head(rough.mesh, h));
    for (const int v : near) {
      if (v >= mesh.points.size()) break;
      const auto [nearest, squared] = index.nearest(mesh.points[v]);
      const double depth = (mesh.points[v] - points[nearest]).dot(outline[nearest].inward);
      // Round an edge, a vertex lies under the face rather than beside it.
      const double value = std::copysign(std::sqrt(squared), depth);
      const bool is_beside = 4 * square(depth) > squared || squared < square(rough.blur / 10);
      if (std::abs(value) >= std::abs(depths.values[v]) || (!is_beside && depth * depths.values[v] < 0)) continue;
      depths.values[v] = squared < square(rough.blur / 6) ? depth : value;
      depths.owners[v] = chain.left;
    }
  }
  keep_apart(mesh, depths);
  return depths;
}

}  // namespace nurbify
