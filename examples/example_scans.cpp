#include "example_scans.h"

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>
#include <unordered_map>

namespace nurbify::examples {
namespace {

double bump(double x) { return std::exp(-x * x); }

double capsule(const Vec3& point, const Vec3& from, const Vec3& to, double from_radius, double to_radius) {
  const double t = std::clamp((point - from).dot(to - from) / (to - from).squaredNorm(), 0.0, 1.0);
  return (point - from - t * (to - from)).norm() - std::lerp(from_radius, to_radius, t);
}

// The union of two distance fields, with a fillet of about that size.
double blend(double a, double b, double fillet) {
  const double overlap = std::max(0.0, 1 - std::abs(a - b) / fillet);
  return std::min(a, b) - overlap * overlap * overlap * fillet / 6;
}

double femur_distance(Vec3 point) {
  point.y() -= 14 * bump((point.z() - 200) / 130);  // the shaft bows forward
  const double flare = 13 * bump((point.z() - 30) / 65) + 4 * bump((point.z() - 385) / 40);
  double distance = capsule(point, {0, 0, 35}, {-8, 0, 385}, 13.5, 13.5) - flare;
  distance = blend(distance, capsule(point, {-4, 0, 378}, {36, 6, 416}, 17, 12.5), 14);     // neck
  distance = blend(distance, (point - Vec3(42, 7, 422)).norm() - 23, 7);                    // head
  distance = blend(distance, capsule(point, {-20, 0, 385}, {-17, -7, 412}, 15, 9), 12);     // greater trochanter
  distance = blend(distance, capsule(point, {0, -6, 362}, {13, -16, 356}, 9, 6), 10);       // lesser trochanter
  const double condyles = std::min(capsule(point, {19, 10, 20}, {24, -15, 17}, 16, 18),     //
                                   capsule(point, {-18, 14, 23}, {-23, -13, 19}, 16, 18));  //
  return blend(distance, condyles, 20);
}

// Marching tetrahedra, six to a cube, which always gives a manifold.
class FemurMesher {
 public:
  FemurMesher(double cell, bool is_stepped)
      : cell_(cell), counts_((Vec3(125, 90, 465) / cell).cast<int>().array() + 2) {
    for (int node = 0; node < counts_.prod(); ++node) {
      const double distance = femur_distance(position(node));
      const double size = is_stepped && std::abs(distance) < 3 * cell ? cell : std::abs(distance);
      distances_.push_back(std::copysign(std::max(size, 0.01 * cell), distance));
    }
  }

  Scan mesh() && {
    std::array steps{1, counts_.x(), counts_.x() * counts_.y()};
    for (int node = 0; node + steps[0] + steps[1] + steps[2] < distances_.size(); ++node) {
      if (std::abs(distances_[node]) > 3 * cell_) continue;
      do cut({node, node + steps[0], node + steps[0] + steps[1], node + steps[0] + steps[1] + steps[2]});
      while (std::ranges::next_permutation(steps).found);
    }
    return std::move(mesh_);
  }

 private:
  Vec3 position(int node) const {
    const Eigen::Vector3i index(node % counts_.x(), node / counts_.x() % counts_.y(), node / counts_.x() / counts_.y());
    return Vec3(-52, -45, -10) + cell_ * index.cast<double>();
  }

  int vertex(int inside, int outside) {
    const auto [entry, added] =
        vertices_.emplace(std::uint64_t(inside) << 32 | std::uint64_t(outside), mesh_.points.size());
    const double share = distances_[inside] / (distances_[inside] - distances_[outside]);
    if (added) mesh_.points.emplace_back(position(inside) + share * (position(outside) - position(inside)));
    return entry->second;
  }

  void cut(std::array<int, 4> nodes) {
    std::ranges::sort(nodes, {}, [&](int node) { return distances_[node]; });
    const auto [a, b, c, d] = nodes;
    const bool mirrored =
        (position(b) - position(a)).cross(position(c) - position(a)).dot(position(d) - position(a)) < 0;
    const auto add = [&](const Triangle& t) { mesh_.triangles.push_back(mirrored ? Triangle{t[0], t[2], t[1]} : t); };
    const auto inside = std::ranges::count_if(nodes, [&](int node) { return distances_[node] < 0; });
    if (inside == 1) add({vertex(a, b), vertex(a, c), vertex(a, d)});
    if (inside == 3) add({vertex(a, d), vertex(b, d), vertex(c, d)});
    if (inside == 2) {
      add({vertex(a, c), vertex(a, d), vertex(b, d)});
      add({vertex(a, c), vertex(b, d), vertex(b, c)});
    }
  }

  double cell_;
  Eigen::Vector3i counts_;
  std::vector<double> distances_;
  std::unordered_map<std::uint64_t, int> vertices_;
  Scan mesh_;
};

Vec3 gaussian_offset(std::mt19937& random, double sigma) {
  std::normal_distribution<double> normal;
  Vec3 offset;
  for (double& coordinate : offset) coordinate = sigma * normal(random);
  return offset;
}

}  // namespace

Scan fender(std::size_t points, double noise) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> unit;
  Scan scan;
  while (scan.points.size() < points) {
    const double x = 1100 * unit(random), z = 700 * unit(random);
    const double top = 520 + 170 * std::sin(x / 900), from_wheel = std::hypot(x - 520, z - 60);
    if (z > top || x < 0.12 * (top - z) || from_wheel < 330 || std::hypot((x - 960) / 45, (z - 400) / 22) < 1) continue;
    const double crown = 90 * std::pow(z / top, 5) + 70 * std::pow(1 - x / 1100, 3);
    const double swage = 7 * bump((z - 440 - 0.09 * x) / 22), flare = 28 * bump((from_wheel - 330) / 60);
    const bool is_stray = unit(random) < 0.0005;
    scan.points.emplace_back(Vec3(x, crown - swage - flare, z) + gaussian_offset(random, is_stray ? 25 : noise));
  }
  return scan;
}

Scan femur(std::size_t points, double noise) {
  constexpr double vertices_times_cell_area = 265000;
  const double cell = std::min(4.0, std::sqrt(vertices_times_cell_area / static_cast<double>(points)));
  Scan scan = FemurMesher(cell, false).mesh();
  std::mt19937 random(1);
  for (Vec3& point : scan.points) point += gaussian_offset(random, noise);
  return scan;
}

Scan stepped_femur(double voxel) { return FemurMesher(voxel, true).mesh(); }

Scan limb(double noise) {
  constexpr int rings = 110, around = 130;
  std::mt19937 random(1);
  Scan scan{{Vec3::Zero()}};
  for (int ring = 1; ring <= rings; ++ring) {
    const double along = static_cast<double>(ring) / rings, z = 200 * along * along / (0.2 + 0.8 * along);
    for (int k = 0; k < around; ++k) {
      const double angle = 2 * std::numbers::pi * k / around;
      const double shin = 5 * bump((angle - 3) / 0.6) * z / 200,
                   calf = 7 * bump((z - 130) / 50) * (1 + std::cos(angle));
      const double radius = std::sqrt(1 - std::exp(-z / 17)) * (36 + 0.07 * z + shin + calf);
      scan.points.emplace_back(Vec3(radius * std::cos(angle), 0.9 * radius * std::sin(angle), z) +
                               gaussian_offset(random, noise));
      const int here = 1 + (ring - 1) * around + k, next = here - k + (k + 1) % around;
      scan.triangles.push_back({std::max(here - around, 0), next, here});
      if (ring > 1) scan.triangles.push_back({here - around, next - around, next});
    }
  }
  return scan;
}

Scan scan_of(const Scan& mesh, std::size_t points, double noise) {
  std::vector<double> areas;
  for (const auto& [a, b, c] : mesh.triangles)
    areas.push_back((mesh.points[b] - mesh.points[a]).cross(mesh.points[c] - mesh.points[a]).norm());
  std::mt19937 random(1);
  std::discrete_distribution<std::size_t> triangle(areas.begin(), areas.end());
  std::uniform_real_distribution<double> unit;
  const Eigen::Isometry3d pose = Eigen::Translation3d(120, -40, 310) * Eigen::AngleAxisd(2, Vec3(2, 3, 6) / 7);
  Scan scan;
  while (scan.points.size() < points) {
    const auto [a, b, c] = mesh.triangles[triangle(random)];
    const double reach = std::sqrt(unit(random)), share = unit(random);
    const Vec3 point = (1 - reach) * mesh.points[a] + reach * ((1 - share) * mesh.points[b] + share * mesh.points[c]);
    scan.points.emplace_back(pose * point + gaussian_offset(random, noise));
  }
  return scan;
}

}  // namespace nurbify::examples
