#include "features/revolution.h"

#include "core/random.h"
#include "mesh/mesh.h"
#include "scan/principal_axes.h"

namespace nurbify {

ExactSurface Axis::cone_through(const Vec3& a, const Vec3& b) const {
  return {.type = SurfaceType::cone,
          .origin = origin + (a.y() + b.y()) / 2 * direction,
          .axis = (b.x() > a.x()) == (b.y() > a.y()) ? direction : -direction,
          .radius = (a.x() + b.x()) / 2,
          .half_angle = std::atan2(std::abs(b.x() - a.x()), std::abs(b.y() - a.y()))};
}

std::optional<ExactSurface> Axis::torus_through(const Vec3& a, const Vec3& b, const Vec3& c) const {
  const std::optional<Vec3> centre = circumcentre(a, b, c);
  if (!centre) return std::nullopt;
  return ExactSurface{.type = SurfaceType::torus,
                      .origin = origin + centre->y() * direction,
                      .axis = direction,
                      .radius = centre->x(),
                      .minor_radius = (a - *centre).norm()};
}

std::vector<NormalLine> normal_lines_of(const Scan& mesh, std::size_t most) {
  std::vector<NormalLine> lines;
  for (const int t : random_subset(mesh.triangles.size(), most)) {
    const Vec3 area = area_vector(mesh, mesh.triangles[t]);
    lines.push_back({centre_of(mesh, t), area.normalized(), area.norm()});
  }
  return lines;
}

// A turn about the axis (c, m), in Pluecker coordinates, moves p by c x p + m, which is perpendicular to the normal
// (Pottmann and Randrup, "Rotational and helical surface approximation for reverse engineering", 1998).
std::array<Axis, 3> axes_of_revolution(std::span<const NormalLine> lines) {
  const Vec3& middle = lines[0].point;
  Eigen::Matrix3d turns = Eigen::Matrix3d::Zero(), mixed = turns, shifts = turns;
  for (const auto& [point, normal, weight] : lines) {
    const Vec3 moment = (point - middle).cross(normal);
    turns += weight * moment * moment.transpose();
    mixed += weight * normal * moment.transpose();
    shifts += weight * normal * normal.transpose();
  }
  const Eigen::Matrix3d best_shift = -(shifts + 1e-9 * shifts.trace() * Eigen::Matrix3d::Identity()).inverse() * mixed;
  const Eigen::Matrix3d directions = principal_axes(Eigen::Matrix3d(turns + mixed.transpose() * best_shift)).axes;
  std::array<Axis, 3> axes;
  for (int k = 0; k < 3; ++k)
    axes[k] = {middle + directions.col(k).cross(best_shift * directions.col(k)), directions.col(k)};
  return axes;
}

}  // namespace nurbify
