#include "pipeline/survey.h"

#include <fmt/format.h>

#include "core/parallel.h"
#include "core/random.h"
#include "core/statistics.h"
#include "pipeline/body.h"
#include "scan/mesh.h"
#include "scan/principal_axes.h"

namespace nurbify {
namespace {

constexpr std::size_t fewest_cloud_points = 10;

void check_well_formed(const Scan& scan) {
  if (scan.triangles.empty() && scan.points.size() < fewest_cloud_points)
    throw InputError(fmt::format("the scan has {} point(s), and a surface needs at least {}", scan.points.size(),
                                 fewest_cloud_points));
  if (!std::ranges::all_of(scan.points, [](const Vec3& point) { return (point.array().abs() < 1e100).all(); }))
    throw InputError("the scan has coordinates that are not finite, or too large to compute with");
  for (const Triangle& triangle : scan.triangles)
    for (const int vertex : triangle)
      if (vertex < 0 || vertex >= scan.points.size())
        throw InputError(fmt::format("a triangle uses vertex {}, but the scan has {}", vertex, scan.points.size()));
}

void check_spans_surface(std::span<const Vec3> points) {
  const PrincipalAxes frame = principal_axes(points);
  if (!(frame.spread[2] > std::max(1e-100, 1e-13 * frame.centre.norm())))
    throw InputError("all of the scan's points are in one place");
  if (frame.spread[1] < 1e-5 * frame.spread[2]) throw InputError("the scan's points lie on a line, not on a surface");
}

// The diagonal of the box that holds all but the outermost hundredth of the points on each side.
double core_size(const std::vector<Vec3>& points) {
  Vec3 sizes;
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<double> values;
    for (const int i : random_subset(points.size(), 20000)) values.push_back(points[i][axis]);
    sizes[axis] = quantile(values, 0.99) - quantile(values, 0.01);
  }
  return sizes.norm();
}

}  // namespace

Survey survey_scan(const Scan& scan, unsigned seed) {
  check_well_formed(scan);
  const std::vector<int> subset = random_subset(scan.points.size(), max_samples, seed);
  std::vector<Vec3> points = pick(scan.points, subset);
  const PointIndex index(points);
  Survey survey{.noise = estimate_noise(points, index)};
  Box3 box = bounding_box(scan.points);
  if (scan.triangles.empty()) {
    const std::vector<char> outliers =
        find_outliers(points, index, std::max(4 * survey.noise.sigma, 0.002 * core_size(points)));
    for (std::size_t i = 0; i < subset.size(); ++i)
      if (!outliers[i]) survey.inliers.push_back(subset[i]);
    survey.outlier_share = 1 - static_cast<double>(survey.inliers.size()) / static_cast<double>(subset.size());
    points = pick(scan.points, survey.inliers);
    if (const Box3 core = bounding_box(points); core.diagonal().norm() < 0.99 * box.diagonal().norm()) box = core;
  }
  check_spans_surface(points);
  if (!scan.triangles.empty() && !(surface_area(scan) > 1e-12 * box.diagonal().squaredNorm()))
    throw InputError("the scan's triangles have no area");
  survey.centre = box.center();
  survey.size = box.diagonal().norm();
  survey.noise.sigma /= survey.size;
  return survey;
}

Scan in_centred_frame(const Scan& scan, const Survey& survey) {
  Scan centred = scan;
  parallel_for(centred.points.size(),
               [&](std::size_t i) { centred.points[i] = (scan.points[i] - survey.centre) / survey.size; });
  return centred;
}

}  // namespace nurbify
