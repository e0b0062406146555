#include "pose/oriented_points.h"

#include <map>
#include <numeric>

#include "core/parallel.h"
#include "core/random.h"
#include "core/sorting.h"
#include "mesh/mesh.h"
#include "scan/principal_axes.h"

namespace nurbify {
namespace {

OrientedPoints chosen_from(const OrientedPoints& all, const std::vector<int>& indices) {
  return {pick(all.points, indices), pick(all.normals, indices)};
}

OrientedPoints samples_of_mesh(const Scan& mesh, std::size_t count) {
  // The R2 sequence fills a triangle more evenly than chance does.
  const Vec2 stride(0.7548776662466927, 0.5698402909980532);
  const double each = surface_area(mesh) / static_cast<double>(count);
  OrientedPoints samples;
  double owed = 0;
  Vec2 at = Vec2::Zero();
  for (const Triangle& t : mesh.triangles) {
    const Vec3 area = area_vector(mesh, t), &first = mesh.points[t[0]];
    for (owed += area.norm() / each; owed >= 1; owed -= 1) {
      at = (at + stride).unaryExpr([](double x) { return x - std::floor(x); });
      const Vec2 inside = at.sum() > 1 ? Vec2::Ones() - at : at;
      samples.points.emplace_back(first + inside.x() * (mesh.points[t[1]] - first) +
                                  inside.y() * (mesh.points[t[2]] - first));
      samples.normals.push_back(area.normalized());
    }
  }
  return samples;
}

OrientedPoints samples_of_cloud(const std::vector<Vec3>& cloud, std::size_t count) {
  constexpr int neighbours = 14;
  constexpr double thickest = 0.4;
  OrientedPoints samples{pick(cloud, random_subset(cloud.size(), count))};
  const PointIndex index(samples.points);
  samples.normals.resize(samples.size());
  std::vector<char> is_clear(samples.size());
  parallel_for(samples.size(), [&](std::size_t i) {
    thread_local std::vector<Neighbour> near;
    index.nearest(samples.points[i], neighbours, near);
    const PrincipalAxes axes = principal_axes(samples.points, near);
    samples.normals[i] = axes.normal();
    is_clear[i] = axes.spread[0] < thickest * axes.spread[1];
  });
  std::vector<int> clear;
  for (int i = 0; i < samples.size(); ++i)
    if (is_clear[i]) clear.push_back(i);
  return chosen_from(samples, clear);
}

// One of 3 x steps x steps cells on half a cube.
int direction_cell(const Vec3& normal, int steps) {
  int axis = 0;
  normal.cwiseAbs().maxCoeff(&axis);
  const auto step = [&](int k) {
    return static_cast<int>(0.4999 * steps * (1 + normal[(axis + k) % 3] / normal[axis]));
  };
  return (axis * steps + step(1)) * steps + step(2);
}

}  // namespace

OrientedPoints oriented_samples(const Scan& scan, std::size_t count) {
  return surface_area(scan) > 0 ? samples_of_mesh(scan, count) : samples_of_cloud(scan.points, count);
}

OrientedPoints thinned_to_grid(const OrientedPoints& all, double cell) {
  constexpr double alike = 0.8;  // the cosine
  std::map<std::array<double, 3>, std::vector<int>> cells;
  std::vector<int> kept;
  for (int i = 0; i < all.size(); ++i) {
    const Vec3 corner = (all.points[i] / cell).array().floor();
    std::vector<int>& others = cells[{corner.x(), corner.y(), corner.z()}];
    if (std::ranges::none_of(others, [&](int j) { return std::abs(all.normals[i].dot(all.normals[j])) > alike; }))
      kept.push_back(others.emplace_back(i));
  }
  return chosen_from(all, kept);
}

OrientedPoints in_order_of_variety(const OrientedPoints& all) {
  constexpr int steps = 5;
  std::vector<int> cells;
  std::array<double, 3UL * steps * steps> counts{};
  for (const Vec3& normal : all.normals) ++counts[cells.emplace_back(direction_cell(normal, steps))];
  // The root keeps the few false normals of a rare direction from all coming first.
  std::vector<double> ranks;
  for (const int cell : cells) ranks.push_back(random_unit(ranks.size()) * std::sqrt(counts[cell]));
  return chosen_from(all, order_of(ranks));
}

}  // namespace nurbify
