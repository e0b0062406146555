// The triangles at the two ends of a measure are given away, and a minimum cut decides those between (Katz and Tal,
// "Hierarchical mesh decomposition using fuzzy clustering and cuts", 2003).
#include "part/free_form/bisect.h"

#include <numeric>

#include "core/disjoint_sets.h"
#include "core/sorting.h"
#include "part/free_form/min_cut.h"
#include "scan/principal_axes.h"

namespace nurbify {
namespace {

constexpr double given_share = 0.3;  // of the area, at each end

// Each triangle's place along the direction in which the normals, or the centres, spread the most.
std::vector<double> main_coordinates(const HalfEdgeMesh& mesh, bool of_normals) {
  std::vector<Vec3> values;
  Eigen::Matrix3d moments = Eigen::Matrix3d::Zero();
  Vec3 mean = Vec3::Zero();
  const double whole = surface_area(mesh);
  for (const Triangle& t : mesh.triangles) {
    const Vec3 area = area_vector(mesh, t), centre = (mesh.points[t[0]] + mesh.points[t[1]] + mesh.points[t[2]]) / 3;
    const Vec3& value = values.emplace_back(of_normals ? area.normalized() : centre);
    moments += area.norm() / whole * value * value.transpose();
    mean += area.norm() / whole * value;
  }
  const Vec3 direction = principal_axes(Eigen::Matrix3d(moments - mean * mean.transpose())).axes.col(2);
  std::vector<double> coordinates;
  for (const Vec3& value : values) coordinates.push_back(value.dot(direction));
  return coordinates;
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
  constexpr double unit = 1e9, least_share = 0.02, crease_bend = radians(25);
  const std::vector<double> coordinates = main_coordinates(mesh, is_too_bent);
  const int count = static_cast<int>(coordinates.size());
  const std::vector<int> order = order_of(coordinates);

  // A soft pull, so that a speck that faces the other way stays with what is round it.
  std::vector<CutEdge> edges;
  const double whole = surface_area(mesh);
  double perimeter = 0, below = 0;
  for (int h = 0; h < mesh.twins.size(); ++h) perimeter += mesh.twins[h] < 0 ? edge_length(mesh, h) : 0;
  const double pull = 6 * std::max(perimeter, 4 * std::sqrt(whole)) / whole;
  for (const int t : order) {
    const double area = area_vector(mesh, mesh.triangles[t]).norm(), share = (below + area / 2) / whole;
    below += area;
    if (const double excess = std::abs(share - 0.5) - (0.5 - given_share); excess > 0)
      edges.push_back({share > 0.5, 2 + t, std::llround(unit * pull * area * (0.3 + excess / given_share))});
  }
  for (int h = 0; h < mesh.twins.size(); ++h) {
    if (mesh.twins[h] < h) continue;
    const double bend =
        angle_between(area_vector(mesh, mesh.triangles[h / 3]), area_vector(mesh, mesh.triangles[mesh.twins[h] / 3]));
    edges.push_back({2 + h / 3, 2 + mesh.twins[h] / 3,
                     1 + std::llround(unit * edge_length(mesh, h) / (1 + square(square(bend / crease_bend))))});
  }
  std::vector<char> sides = minimum_cut(2 + count, edges);
  sides.erase(sides.begin(), sides.begin() + 2);
  if (std::ranges::count(sides, sides[0]) == count)
    for (int rank = 0; rank < count; ++rank) sides[order[rank]] = 2 * rank < count;
  return without_specks(mesh, std::move(sides), least_share * whole);
}

}  // namespace nurbify
