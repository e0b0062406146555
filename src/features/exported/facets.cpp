// Each facet grows from the largest triangle that is left. Its plane is kept by recursive least squares, and a vertex
// joins if it lies within the noise of that plane's own prediction, which is less sure the farther it reaches.
#include "features/exported/facets.h"

#include "analytic/fit_surface.h"
#include "core/random.h"
#include "mesh/mesh.h"

namespace nurbify {
namespace {

// Heights over the first triangle's plane.
class GrowingPlane {
 public:
  GrowingPlane(const Scan& mesh, int triangle, double noise) : noise_(noise) {
    const Triangle& corners = mesh.triangles[triangle];
    plane_ = {.origin = mesh.points[corners[0]], .axis = area_vector(mesh, corners).normalized()};
    plane_.reference = perpendicular_to(plane_.axis);
    Eigen::Matrix3d moments = square(noise) * Eigen::Matrix3d::Identity();
    for (const int corner : corners) moments += row_of(mesh.points[corner]) * row_of(mesh.points[corner]).transpose();
    covariance_ = moments.inverse();
  }

  const Vec3& normal() const { return plane_.axis; }

  bool take(const Vec3& point) {
    constexpr double most_doubt = 900;  // a plane that is less sure than this predicts nothing
    const Vec3 row = row_of(point), gain = covariance_ * row;
    const double doubt = 1 + std::max(0.0, row.dot(gain));
    const double surprise = (point - plane_.origin).dot(plane_.axis) - slopes_.dot(row);
    if (square(surprise) > square(noise_) * std::min(doubt, most_doubt)) return false;
    slopes_ += surprise / doubt * gain;
    covariance_ -= gain * gain.transpose() / doubt;
    return true;
  }

 private:
  Vec3 row_of(const Vec3& point) const { return parameters_of(plane_, point).homogeneous(); }

  double noise_;
  ExactSurface plane_;
  Vec3 slopes_ = Vec3::Zero();
  Eigen::Matrix3d covariance_;
};

}  // namespace

std::vector<Vec3> Facets::points_of(int facet) const { return pick(mesh.points, list[facet].vertices); }

ExactSurface Facets::plane_of(int facet) const {
  const std::vector<Vec3> points = points_of(facet);
  return fit_surface({.origin = points[0], .axis = list[facet].normal}, points);
}

Facets find_facets(const HalfEdgeMesh& mesh, double noise, const std::vector<char>& chosen) {
  Facets facets{mesh, {}, std::vector<int>(mesh.triangles.size(), -1)};
  const auto is_open = [&](int t) { return facets.of_triangle[t] < 0 && (chosen.empty() || chosen[t]); };
  std::vector<std::pair<double, int>> order;
  for (int t = 0; t < mesh.triangles.size(); ++t)
    if (is_open(t)) order.emplace_back(-area_vector(mesh, mesh.triangles[t]).squaredNorm(), t);
  std::ranges::sort(order);
  std::vector<int> last_facet(mesh.points.size(), -1);
  for (const auto& [size, seed] : order) {
    if (!is_open(seed)) continue;
    const int index = facets.of_triangle[seed] = facets.size();
    Facet facet{{seed}, {mesh.triangles[seed].begin(), mesh.triangles[seed].end()}, {}, Vec3::Zero()};
    for (const int vertex : facet.vertices) last_facet[vertex] = index;
    GrowingPlane plane(mesh, seed, noise);
    for (std::size_t next = 0; next < facet.triangles.size(); ++next) {
      const int triangle = facet.triangles[next];
      facet.normal += area_vector(mesh, mesh.triangles[triangle]);
      for (int h = 3 * triangle; h < 3 * triangle + 3; ++h) {
        const int other = mesh.twins[h] / 3;
        if (mesh.twins[h] < 0 || !is_open(other)) continue;
        // A sliver may face either way.
        if (area_vector(mesh, mesh.triangles[other]).dot(plane.normal()) < -noise * edge_length(mesh, h)) continue;
        if (const int apex = mesh.apex(mesh.twins[h]); last_facet[apex] != index) {
          if (!plane.take(mesh.points[apex])) continue;
          last_facet[facet.vertices.emplace_back(apex)] = index;
        }
        facets.of_triangle[facet.triangles.emplace_back(other)] = index;
      }
    }
    facet.area = facet.normal.norm();
    facet.normal = facet.area > 0 ? Vec3(facet.normal / facet.area) : Vec3::UnitZ();
    facets.list.push_back(std::move(facet));
  }
  for (int h = 0; h < mesh.twins.size(); ++h)
    if (const int own = facets.of_triangle[h / 3];
        own >= 0 && mesh.twins[h] >= 0 && facets.across(h) >= 0 && facets.across(h) != own)
      facets.list[own].border.push_back(h);
  return facets;
}

}  // namespace nurbify
