#include "support/shapes.h"

#include <map>
#include <numeric>
#include <random>

#include "mesh/mesh.h"

namespace nurbify::shapes {

Vec3 plate(double u, double v) { return {100 * u, 100 * v, 0}; }

Vec3 sheet(double u, double v) { return {100 * u, 60 * v, 8 * std::sin(5 * u) * std::cos(3 * v)}; }

Vec3 panel(double u, double v) {
  return sheet(u, v) +
         Vec3(0, 0, 15 * std::sin(pi * u) * std::sin(pi * v) + 6 * std::exp(-40 * (square(u - 0.4) + square(v - 0.6))));
}

Vec3 scroll(double u, double v) { return {(25 + 40 * u) * std::cos(8 * u), (25 + 40 * u) * std::sin(8 * u), 90 * v}; }

Vec3 vase(double u, double v) {
  const double radius = 20 + 5 * std::sin(5 * v);
  return {1.2 * radius * std::cos(2 * pi * u), radius * std::sin(2 * pi * u), 120 * v};
}

Vec3 torus(double u, double v) {
  const double radius = 60 + 20 * std::cos(2 * pi * v);
  return {radius * std::cos(2 * pi * u), radius * std::sin(2 * pi * u), 20 * std::sin(2 * pi * v)};
}

Scan cloud(const Shape& shape, int count, const Keep& keep, unsigned seed) {
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> unit;
  Scan scan;
  for (int i = 0; i < count; ++i) {
    const double u = unit(random), v = unit(random);
    if (!keep || keep(u, v)) scan.points.push_back(shape(u, v));
  }
  return scan;
}

Scan mesh(const Shape& shape, const Grid& grid, const Keep& keep) {
  const int rows = grid.u + !grid.closed_u, columns = grid.v + !grid.closed_v;
  Scan scan;
  for (int i = 0; i < rows; ++i)
    for (int j = 0; j < columns; ++j) scan.points.push_back(shape(1.0 * i / grid.u, 1.0 * j / grid.v));
  const auto at = [&](int i, int j) { return i % rows * columns + j % columns; };
  for (int i = 0; i < grid.u; ++i) {
    for (int j = 0; j < grid.v; ++j) {
      if (keep && !keep((i + 0.5) / grid.u, (j + 0.5) / grid.v)) continue;
      scan.triangles.push_back({at(i, j), at(i + 1, j), at(i + 1, j + 1)});
      scan.triangles.push_back({at(i, j), at(i + 1, j + 1), at(i, j + 1)});
    }
  }
  std::vector<int> all(scan.triangles.size());
  std::iota(all.begin(), all.end(), 0);
  return submesh(scan, all);
}

Scan sphere(double radius, int subdivisions) {
  Scan scan{{{1, 0, 0}, {0, 1, 0}, {-1, 0, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}}};
  for (int i = 0; i < 4; ++i) {
    scan.triangles.push_back({i, (i + 1) % 4, 4});
    scan.triangles.push_back({(i + 1) % 4, i, 5});
  }
  for (int level = 0; level < subdivisions; ++level) {
    std::map<std::pair<int, int>, int> middles;
    const auto middle = [&](int a, int b) {
      const auto [entry, added] = middles.emplace(std::minmax(a, b), scan.points.size());
      if (added) scan.points.push_back((scan.points[a] + scan.points[b]).normalized());
      return entry->second;
    };
    std::vector<Triangle> finer;
    for (const auto& [a, b, c] : scan.triangles) {
      const int ab = middle(a, b), bc = middle(b, c), ca = middle(c, a);
      finer.insert(finer.end(), {{a, ab, ca}, {b, bc, ab}, {c, ca, bc}, {ab, bc, ca}});
    }
    scan.triangles = finer;
  }
  for (Vec3& point : scan.points) point *= radius;
  return scan;
}

Scan egg(int subdivisions) {
  return transformed(sphere(20, subdivisions), Eigen::Affine3d(Eigen::Scaling(1.0, 1.3, 1.7)));
}

Scan bumpy_ball() {
  Scan ball = sphere(50, 5);
  for (Vec3& point : ball.points) point *= 1 + 0.09 * (point / 2.2).array().sin().prod();
  return ball;
}

Scan noisy(Scan scan, double sigma, unsigned seed) {
  std::mt19937 random(seed);
  std::normal_distribution<double> normal;
  for (Vec3& point : scan.points)
    for (double& coordinate : point) coordinate += sigma * normal(random);
  return scan;
}

Eigen::Affine3d random_motion(unsigned seed, double scale) {
  std::mt19937 random(seed);
  std::normal_distribution<double> normal;
  Eigen::Vector4d turn;
  Vec3 shift;
  for (double& x : turn) x = normal(random);
  for (double& x : shift) x = 100 * scale * normal(random);
  return Eigen::Translation3d(shift) * Eigen::Quaterniond(turn.normalized()) * Eigen::Scaling(scale);
}

Scan transformed(Scan scan, const Eigen::Affine3d& transform) {
  for (Vec3& point : scan.points) point = transform * point;
  return scan;
}

Scan joined(Scan first, const Scan& second) {
  const int offset = static_cast<int>(first.points.size());
  first.points.insert(first.points.end(), second.points.begin(), second.points.end());
  for (const auto& [a, b, c] : second.triangles) first.triangles.push_back({a + offset, b + offset, c + offset});
  return first;
}

}  // namespace nurbify::shapes
