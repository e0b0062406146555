// Each cell is mapped to the unit square by mean values, with its sides measured by their length. The layout is relaxed
// from there. The paper's grid of geodesics is in layout/geodesic.
#include <map>

#include "core/sparse.h"
#include "layout/spectral/morse_cells.h"
#include "spline/sides.h"

namespace nurbify {
namespace {

// The share of the path's length before each of its vertices.
std::vector<double> length_shares(const IntrinsicMesh& mesh, const std::vector<int>& path) {
  std::vector<double> shares{0};
  for (std::size_t i = 1; i < path.size(); ++i) {
    const int h = std::max(mesh.find_half_edge(path[i - 1], path[i]), mesh.find_half_edge(path[i], path[i - 1]));
    shares.push_back(shares.back() + mesh.lengths[h]);
  }
  for (double& share : shares) share /= shares.back();
  return shares;
}

}  // namespace

std::map<int, Vec2> map_cell(const IntrinsicMesh& mesh, const MorseCell& cell) {
  std::map<int, Vec2> map;
  for (int side = 0; side < 4; ++side) {
    const std::vector<double> shares = length_shares(mesh, cell.sides[side]);
    for (std::size_t i = 0; i < shares.size(); ++i) map[cell.sides[side][i]] = from_side_frame(side, {shares[i], 0});
  }
  const std::vector<int>& inner = cell.inner_vertices;
  std::vector<Triplet> entries;
  Eigen::MatrixXd pulls = Eigen::MatrixXd::Zero(std::ssize(inner), 2);
  for (int row = 0; row < inner.size(); ++row) {
    for (const int h : mesh.leaving(inner[row])) {
      const double half_tangent = std::tan(std::clamp(mesh.angle(h), 1e-3, pi - 1e-2) / 2);
      for (const auto& [other, edge] :
           {std::pair(head(mesh, h), h), std::pair(head(mesh, next_half_edge(h)), previous_half_edge(h))}) {
        const double weight = half_tangent / mesh.lengths[edge];
        entries.emplace_back(row, row, weight);
        if (const auto fixed = map.find(other); fixed != map.end()) {
          pulls.row(row) += weight * fixed->second;
        } else {
          entries.emplace_back(row, std::ranges::lower_bound(inner, other) - inner.begin(), -weight);
        }
      }
    }
  }
  const SparseMatrix matrix = from_triplets(std::ssize(inner), std::ssize(inner), entries);
  const Eigen::MatrixXd solution = solve_unsymmetric(matrix, pulls);
  for (int row = 0; row < inner.size(); ++row) map[inner[row]] = solution.row(row);
  return map;
}

}  // namespace nurbify
