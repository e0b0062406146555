#include "pipeline/body/survey.h"

#include <fmt/format.h>

#include "clean/denoise.h"
#include "core/parallel.h"
#include "core/random.h"
#include "core/spatial_order.h"
#include "mesh/mesh.h"
#include "pipeline/body/body.h"
#include "scan/check_scan.h"
#include "scan/scales.h"

namespace nurbify {

Survey survey_scan(const Scan& scan, unsigned seed) {
  const std::vector<int> subset = random_subset(scan.points.size(), max_samples, seed);
  std::vector<Vec3> points = pick(scan.points, subset);
  const std::vector<int> order = spatial_order(points);
  points = pick(points, order);
  const PointIndex index(points);
  Survey survey{.noise = estimate_noise(points, index)};
  Box3 box = bounds_of_many(scan.points);
  if (scan.triangles.empty()) {
    const std::vector<char> outliers = find_stray_points(points, index, survey.noise);
    std::vector<char> is_inlier(subset.size());
    for (std::size_t i = 0; i < order.size(); ++i) is_inlier[order[i]] = !outliers[i];
    for (std::size_t i = 0; i < subset.size(); ++i)
      if (is_inlier[i]) survey.inliers.push_back(subset[i]);
    survey.wall = find_thin_wall(points, index, outliers);
    survey.outlier_share = 1 - static_cast<double>(survey.inliers.size()) / static_cast<double>(subset.size());
    points = pick(scan.points, survey.inliers);
    if (const Box3 core = bounding_box(points); core.diagonal().norm() < 0.99 * box.diagonal().norm()) box = core;
  }
  check_spans_surface(points);
  if (!scan.triangles.empty() && !(surface_area(scan) > 1e-12 * box.diagonal().squaredNorm()))
    throw InputError("the scan's triangles have no area");
  if (!scan.triangles.empty() && survey.noise.sigma > 1e-5 * box.diagonal().norm())
    survey.noise.sigma = std::min(survey.noise.sigma, noise_limit(scan));
  if (!scan.triangles.empty() && survey.noise.sigma > resolved_detail(box.diagonal().norm()) / 10) {
    const std::optional<Noise> alone = noise_of_separate_bodies(scan);
    survey.touching_bodies = alone && alone->sigma < 0.8 * survey.noise.sigma;
    if (survey.touching_bodies) survey.noise = *alone;
  }
  survey.centre = box.center();
  survey.size = box.diagonal().norm();
  survey.noise.sigma /= survey.size;
  if (survey.wall) survey.wall->thickness /= survey.size, survey.wall->noise /= survey.size;
  return survey;
}

Scan in_centred_frame(const Scan& scan, const Survey& survey) {
  Scan centred{std::vector<Vec3>(scan.points.size()), scan.triangles, scan.normals};
  parallel_for(centred.points.size(),
               [&](std::size_t i) { centred.points[i] = (scan.points[i] - survey.centre) / survey.size; });
  return centred;
}

std::string coordinates_of(const Vec3& centred, const Survey& survey) {
  const Vec3 place = survey.centre + survey.size * centred;
  return fmt::format("({:.6g}, {:.6g}, {:.6g})", place.x(), place.y(), place.z());
}

}  // namespace nurbify
