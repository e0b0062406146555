// Smoothing by moving least squares (Tekumalla 2005, chapter 4).
#include "clean/denoise.h"

#include <numeric>

#include "clean/mls.h"
#include "core/parallel.h"
#include "core/random.h"
#include "core/spatial_order.h"
#include "core/statistics.h"
#include "mesh/mesh.h"
#include "scan/principal_axes.h"

namespace nurbify {
namespace {

constexpr int probe_count = 500;

// The diagonal of the box that holds all but the outermost hundredth of the points on each side.
double core_size(std::span<const Vec3> points) {
  Vec3 sizes;
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<double> values;
    for (const int i : random_subset(points.size(), 20000)) values.push_back(points[i][axis]);
    sizes[axis] = quantile(values, 0.99) - quantile(values, 0.01);
  }
  return sizes.norm();
}

// Sixty neighbours leave about a third of the noise. A scan with next to none gets fewer, which spares its detail.
double automatic_radius(std::span<const Vec3> points, const PointIndex& index, const Noise& noise) {
  const auto radius_holding = [&](int count) {
    std::vector<double> radii;
    std::vector<Neighbour> found;
    for (const int probe : random_subset(points.size(), probe_count)) {
      index.nearest(points[probe], count, found);
      radii.push_back(std::sqrt(found.back().squared_distance));
    }
    return median(radii);
  };
  const double least = radius_holding(noise.neighbours);
  return noise.sigma < 0.002 * least ? least : radius_holding(noise.neighbours + 44);
}

}  // namespace

std::vector<char> find_stray_points(std::span<const Vec3> points, const PointIndex& index, const Noise& noise) {
  return find_outliers(points, index, std::max(4 * noise.sigma, 0.002 * core_size(points)));
}

bool has_sound_normals(const Scan& cloud, const PointIndex& index, const Noise& noise) {
  if (cloud.normals.size() != cloud.points.size()) return false;
  double probes = 0, upright = 0, agreeing = 0;
  std::vector<Neighbour> found;
  for (const int probe : random_subset(cloud.points.size(), probe_count)) {
    index.nearest(cloud.points[probe], noise.neighbours, found);
    const Vec3 normal = cloud.normals[probe].normalized();
    ++probes;
    upright += std::abs(normal.dot(principal_axes(cloud.points, found).normal())) > 0.8;
    agreeing += normal.dot(cloud.normals[found[std::min<std::size_t>(2, found.size() - 1)].index]) > 0;
  }
  return upright > 0.75 * probes && agreeing > 0.93 * probes;
}

double denoise(Scan& scan, const Noise& noise, double radius, const Progress& progress) {
  constexpr int fewest_neighbours = 12;
  constexpr std::size_t batch = 100000;
  // Neighbours in space become neighbours in memory, which makes searches several times faster.
  const std::vector<int> order = spatial_order(scan.points);
  Scan sorted{pick(scan.points, order)};
  if (!scan.triangles.empty()) {
    sorted.normals = pick(broad_normals(scan, 1), order);
  } else if (scan.normals.size() == scan.points.size()) {
    sorted.normals = pick(scan.normals, order);
  }
  const PointIndex index(sorted.points);
  const bool has_sides = !scan.triangles.empty() || has_sound_normals(sorted, index, noise), automatic = radius == 0;
  if (automatic) radius = automatic_radius(sorted.points, index, noise);

  std::vector<Vec3> targets(order.size());
  const auto project = [&](std::size_t i) {
    thread_local std::vector<Neighbour> found;
    thread_local std::vector<Vec3> support;
    double reach = radius;
    if (automatic) {
      index.nearest(sorted.points[i], fewest_neighbours, found);
      const double near = std::sqrt(found.back().squared_distance);
      reach = std::clamp(radius, 1.4 * near, std::max(8, noise.neighbours / 8) * near);
    }
    index.within(sorted.points[i], reach, found);
    support.clear();
    for (const Neighbour& neighbour : found)
      if (!has_sides || sorted.normals[i].dot(sorted.normals[neighbour.index]) >= 0)
        support.push_back(sorted.points[neighbour.index]);
    targets[order[i]] = project_onto_surface(sorted.points[i], support, reach).point;
  };
  for (std::size_t first = 0; first < order.size(); first += batch) {
    progress.report("denoising");
    parallel_for(std::min(batch, order.size() - first), [&](std::size_t i) { project(first + i); });
  }
  move_without_flips(scan, std::move(targets));
  return radius;
}

void move_without_flips(Scan& mesh, std::vector<Vec3> targets) {
  constexpr int halvings = 6;
  const std::vector<Vec3> normals = mesh.triangles.empty() ? std::vector<Vec3>() : broad_normals(mesh, 1);
  Scan moved{std::move(targets)};
  for (int round = 0, flips = 1; flips > 0; ++round) {
    flips = 0;
    for (const Triangle& triangle : mesh.triangles) {
      const Vec3 up = normals[triangle[0]] + normals[triangle[1]] + normals[triangle[2]];
      const double before = area_vector(mesh, triangle).dot(up);
      if (before <= 0 || area_vector(moved, triangle).dot(up) > 0.02 * before) continue;
      ++flips;
      for (const int vertex : triangle) {
        const Vec3& start = mesh.points[vertex];
        moved.points[vertex] = round < halvings ? Vec3((start + moved.points[vertex]) / 2) : start;
      }
    }
  }
  mesh.points = std::move(moved.points);
}

}  // namespace nurbify
