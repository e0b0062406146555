// The triangles at the two ends of a measure are given away, and a minimum cut decides those between (Katz and Tal,
// "Hierarchical mesh decomposition using fuzzy clustering and cuts", 2003).
#include "part/free_form/bisect.h"

#include <numeric>

#include "core/disjoint_sets.h"
#include "core/sorting.h"
#include "mesh/edge_measures.h"
#include "part/free_form/min_cut.h"
#include "scan/principal_axes.h"

namespace nurbify {
namespace {

constexpr double given_share = 0.3;  // of the area, at each end
constexpr double cut_unit = 1e9;     // capacities are whole numbers

// Each triangle's place along the direction in which the normals, or the centres, spread the most.
std::vector<double> main_coordinates(const HalfEdgeMesh& mesh, bool of_normals) {
  std::vector<Vec3> values;
  Eigen::Matrix3d moments = Eigen::Matrix3d::Zero();
  Vec3 mean = Vec3::Zero();
  const double whole = surface_area(mesh);
  for (int t = 0; t < mesh.triangles.size(); ++t) {
    const Vec3 area = area_vector(mesh, mesh.triangles[t]);
    const Vec3& value = values.emplace_back(of_normals ? area.normalized() : centre_of(mesh, t));
    moments += area.norm() / whole * value * value.transpose();
    mean += area.norm() / whole * value;
  }
  const Vec3 direction = principal_axes(Eigen::Matrix3d(moments - mean * mean.transpose())).axes.col(2);
  std::vector<double> coordinates;
  for (const Vec3& value : values) coordinates.push_back(value.dot(direction));
  return coordinates;
}

// Nodes 0 and 1 are the two sides, and the triangles follow.
std::vector<char> cut_with(const HalfEdgeMesh& mesh, std::vector<CutEdge> pulls) {
  constexpr double crease_bend = radians(25);
  for (int h = 0; h < mesh.twins.size(); ++h) {
    if (mesh.twins[h] < h) continue;
    const double bend = bend_at(mesh, h);
    pulls.push_back({2 + h / 3, 2 + mesh.twins[h] / 3,
                     1 + std::llround(cut_unit * edge_length(mesh, h) / (1 + square(square(bend / crease_bend))))});
  }
  const std::vector<char> sides = minimum_cut(2 + static_cast<int>(mesh.triangles.size()), std::move(pulls));
  return {sides.begin() + 2, sides.end()};
}

// Its half-edges, all in one direction. At a fork it goes on as straight as it can.
std::vector<int> crease_through(const HalfEdgeMesh& mesh, std::vector<char>& unused, int first) {
  std::vector<int> run{first};
  unused[first] = unused[mesh.twins[first]] = false;
  for (int end = 0; end < 2; ++end) {
    for (int next = run.back(); next >= 0;) {
      next = -1;
      double least_turn = pi / 2;
      for (const int h : mesh.leaving(head(mesh, run.back())))
        if (const double turn = angle_between(edge_vector(mesh, run.back()), edge_vector(mesh, h));
            unused[h] && turn < least_turn)
          std::tie(next, least_turn) = std::pair(h, turn);
      if (next >= 0) unused[run.emplace_back(next)] = unused[mesh.twins[next]] = false;
    }
    std::ranges::reverse(run);
    for (int& h : run) h = mesh.twins[h];
  }
  return run;
}

}  // namespace

std::vector<char> without_specks(const HalfEdgeMesh& mesh, std::vector<char> sides, double least_area) {
  DisjointSets pieces(static_cast<int>(sides.size()));
  for (int h = 0; h < mesh.twins.size(); ++h)
    if (mesh.twins[h] > h && sides[h / 3] == sides[mesh.twins[h] / 3]) pieces.join(h / 3, mesh.twins[h] / 3);
  std::vector<double> areas(sides.size());
  for (int t = 0; t < sides.size(); ++t) areas[pieces.root(t)] += area_vector(mesh, mesh.triangles[t]).norm();
  std::vector<char> cleaned = sides;
  for (int t = 0; t < sides.size(); ++t) cleaned[t] ^= areas[pieces.root(t)] < least_area;
  return std::ranges::count(cleaned, cleaned[0]) < cleaned.size() ? cleaned : sides;
}

std::vector<char> bisect(const HalfEdgeMesh& mesh, bool is_too_bent) {
  return bisect_along(mesh, main_coordinates(mesh, is_too_bent));
}

std::vector<char> part_at_crease(const HalfEdgeMesh& mesh, const std::vector<char>& sharp) {
  const auto length_of = [&](const std::vector<int>& run) {
    return std::accumulate(run.begin(), run.end(), 0.0, [&](double sum, int h) { return sum + edge_length(mesh, h); });
  };
  std::vector<int> longest;
  std::vector<char> unused = sharp;
  for (int h = 0; h < mesh.twins.size(); ++h)
    if (unused[h])
      longest = std::max(longest, crease_through(mesh, unused, h),
                         [&](const auto& a, const auto& b) { return length_of(a) < length_of(b); });
  std::vector<CutEdge> pulls;
  const auto pull = std::llround(cut_unit * length_of(longest));
  for (const int h : longest) {
    pulls.insert(pulls.end(), {{0, 2 + h / 3, pull}, {1, 2 + mesh.twins[h] / 3, pull}});
  }
  std::vector<char> sides = cut_with(mesh, std::move(pulls));
  double smooth = 0;
  for (int h = 0; h < mesh.twins.size(); ++h)
    if (mesh.twins[h] > h && !sharp[h] && sides[h / 3] != sides[mesh.twins[h] / 3]) smooth += edge_length(mesh, h);
  return smooth < length_of(longest) ? sides : std::vector<char>();
}

std::vector<char> bisect_along(const HalfEdgeMesh& mesh, const std::vector<double>& coordinates) {
  constexpr double least_share = 0.02;
  const int count = static_cast<int>(coordinates.size());
  const std::vector<int> order = order_of(coordinates);

  // A soft pull, so that a speck that faces the other way stays with what is round it.
  std::vector<CutEdge> edges;
  const double whole = surface_area(mesh);
  const double pull = 6 * std::max(perimeter_of(mesh), 4 * std::sqrt(whole)) / whole;
  double below = 0;
  for (const int t : order) {
    const double area = area_vector(mesh, mesh.triangles[t]).norm(), share = (below + area / 2) / whole;
    below += area;
    if (const double excess = std::abs(share - 0.5) - (0.5 - given_share); excess > 0)
      edges.push_back({share > 0.5, 2 + t, std::llround(cut_unit * pull * area * (0.3 + excess / given_share))});
  }
  std::vector<char> sides = cut_with(mesh, std::move(edges));
  if (std::ranges::count(sides, sides[0]) == count)
    for (int rank = 0; rank < count; ++rank) sides[order[rank]] = 2 * rank < count;
  return without_specks(mesh, std::move(sides), least_share * whole);
}

}  // namespace nurbify
