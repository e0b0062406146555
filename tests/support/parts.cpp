#include "support/parts.h"

#include <random>

#include "core/random.h"
#include "mesh/mesh.h"
#include "support/shapes.h"
#include "support/solids.h"

namespace nurbify::shapes {

Scan block(const Vec3& sides, int cells, double radius) {
  Scan mesh = voxel_surface(cells, [](int, int, int) { return true; });
  const Box3 box = bounding_box(mesh.points);
  const Vec3 core = sides / 2 - Vec3::Constant(radius);
  for (Vec3& point : mesh.points) {
    point = (point - box.center()).cwiseQuotient(box.sizes()).cwiseProduct(sides);
    const Vec3 nearest = point.cwiseMax(-core).cwiseMin(core);
    point = nearest + radius * (point - nearest).normalized();
  }
  return mesh;
}

Scan chipped_block() {
  Scan mesh = block({100, 70, 50}, 16);
  for (int v = 0; v < mesh.points.size(); ++v) {
    const bool is_on_edge = (mesh.points[v].cwiseAbs().array() > Vec3(49.9, 34.9, 24.9).array()).count() > 1;
    if (is_on_edge && random_unit(v) < 0.35) mesh.points[v] *= 0.95;
  }
  return mesh;
}

Scan scattered(const Scan& mesh, int count) {
  std::vector<double> areas;
  for (const Triangle& triangle : mesh.triangles) areas.push_back(area_vector(mesh, triangle).norm());
  std::mt19937 random(1);
  std::discrete_distribution<int> any_triangle(areas.begin(), areas.end());
  std::exponential_distribution<double> any_weight;
  Scan cloud;
  for (int i = 0; i < count; ++i) {
    const auto& [a, b, c] = mesh.triangles[any_triangle(random)];
    const Vec3 weights{any_weight(random), any_weight(random), any_weight(random)};
    cloud.points.emplace_back(
        (weights[0] * mesh.points[a] + weights[1] * mesh.points[b] + weights[2] * mesh.points[c]) / weights.sum());
  }
  return cloud;
}

Scan bush() {
  const auto shape = [](double u, double v) {
    const std::array<Vec2, 5> profile{{{20, 0}, {50, 0}, {50, 30}, {20, 30}, {20, 0}}};
    const int side = std::min(3, static_cast<int>(4 * v));
    const Vec2 at = profile[side] + (4 * v - side) * (profile[side + 1] - profile[side]);
    return Vec3(at.x() * std::cos(2 * pi * u), at.x() * std::sin(2 * pi * u), at.y());
  };
  return mesh(shape, {72, 24, true, true});
}

}  // namespace nurbify::shapes
