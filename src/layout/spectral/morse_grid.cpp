// Branch, Prieto and Boulanger, section 4.2: geodesics join matching points on two opposite sides of a cell, are
// smoothed as B-splines, and are divided evenly to give the cell its grid. They are smoothed in a mean-value map of the
// cell, not in space, so that they cannot leave a thin wall; where they would cross, that map is kept as it is.
#include <map>

#include "core/sparse.h"
#include "layout/spectral/morse_cells.h"
#include "spline/sides.h"
#include "spline/solve_net.h"

namespace nurbify {
namespace {

constexpr int grid_steps = 4;
using Grid = std::array<std::array<Vec2, grid_steps + 1>, grid_steps + 1>;
using CellMap = std::map<int, Vec2>;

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

CellMap mean_value_map(const IntrinsicMesh& mesh, const MorseCell& cell) {
  CellMap map;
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
  SparseMatrix matrix(std::ssize(inner), std::ssize(inner));
  matrix.setFromTriplets(entries.begin(), entries.end());
  const Eigen::MatrixXd solution = solve_unsymmetric(matrix, pulls);
  for (int row = 0; row < inner.size(); ++row) map[inner[row]] = solution.row(row);
  return map;
}

// The geodesic from (u, 0) to (u, 1) as a cubic in the map, with its parameter the share of its true length.
Curve2 smooth_geodesic(FastMarching& mesh, const MorseCell& cell, const CellMap& map, double u) {
  const auto nearest_on = [&](int side) {
    return std::ranges::min(cell.sides[side], {}, [&](int vertex) { return std::abs(map.at(vertex).x() - u); });
  };
  const int from = nearest_on(0), to = nearest_on(2);
  mesh.march(
      {to}, [&](int vertex) { return map.contains(vertex) ? 1 : HUGE_VAL; }, from);
  const std::vector<int> path = mesh.trace_back(from);
  const std::vector<double> shares = length_shares(mesh.mesh(), path);
  Curve2 curve{uniform_knots(3, 1)};
  std::vector<BasisRow> rows;
  ControlNet targets(path.size(), 2);
  for (int i = 0; i < path.size(); ++i) {
    rows.push_back({0, basis_functions(curve.knots, 3, shares[i])});
    // The path's ends are only the vertices nearest to the matching points.
    targets.row(i) = map.at(path[i]) + Vec2(u - std::lerp(map.at(from).x(), map.at(to).x(), shares[i]), 0);
  }
  set_control_net(curve, solve_net(curve.knots, rows, targets, 0.1));
  return curve;
}

// Calls visit(corners in the map, corners in the unit square) for each triangle of the grid.
template <class Visit>
void for_each_triangle(const Grid& grid, const Visit& visit) {
  for (int i = 0; i < grid_steps; ++i) {
    for (int j = 0; j < grid_steps; ++j) {
      for (const int upper : {0, 1}) {
        const Eigen::Vector2i a(i + upper, j + upper), b(i + 1 - upper, j + upper), c(i + upper, j + 1 - upper);
        const auto at = [&](const Eigen::Vector2i& index) { return grid[index.x()][index.y()]; };
        visit(std::array{at(a), at(b), at(c)},
              std::array<Vec2, 3>{a.cast<double>() / grid_steps, b.cast<double>() / grid_steps,
                                  c.cast<double>() / grid_steps});
      }
    }
  }
}

}  // namespace

std::vector<std::pair<int, Vec2>> regularize_cell(FastMarching& mesh, const MorseCell& cell) {
  CellMap map = mean_value_map(mesh.mesh(), cell);
  Grid grid;
  for (int i = 0; i <= grid_steps; ++i) {
    const double u = 1.0 * i / grid_steps;
    const bool is_side = i == 0 || i == grid_steps;
    const Curve2 section =
        is_side ? Curve2{uniform_knots(1, 1), {{u, 0}, {u, 1}}} : smooth_geodesic(mesh, cell, map, u);
    for (int j = 0; j <= grid_steps; ++j) grid[i][j] = evaluate(section, 1.0 * j / grid_steps);
  }
  bool is_sound = true;
  for_each_triangle(grid, [&](const auto& from, const auto&) {
    is_sound &= cross(from[1] - from[0], from[2] - from[0]) > 0.2 / square(grid_steps);
  });
  for (std::size_t k = 0; is_sound && k < cell.inner_vertices.size(); ++k) {
    Vec2& place = map[cell.inner_vertices[k]];
    const Vec2 old = place;
    for_each_triangle(grid, [&](const auto& from, const auto& to) {
      const Vec3 areas(cross(from[1] - old, from[2] - old), cross(from[2] - old, from[0] - old),
                       cross(from[0] - old, from[1] - old));
      if (areas.minCoeff() >= 0) place = (areas[0] * to[0] + areas[1] * to[1] + areas[2] * to[2]) / areas.sum();
    });
  }
  return {map.begin(), map.end()};
}

}  // namespace nurbify
