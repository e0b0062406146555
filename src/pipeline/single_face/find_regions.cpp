#include "pipeline/single_face/find_regions.h"

#include "core/parallel.h"
#include "mesh/mesh.h"

namespace nurbify {
namespace {

// A point this many tolerances off the surface, and well off its neighbours, does not widen the outline.
constexpr double outline_tolerances = 4;

// The flat positions of the points that lie near the regions' borders, and near the surface.
std::vector<Vec2> points_near_borders(std::span<const Vec3> points, const std::vector<FlatRegion>& regions,
                                      const Fitter& fitter, double tolerance) {
  const SurfaceEvaluator surface(fitter.surfaces()[0]);
  const Vec2& extent = fitter.extents()[0];
  std::vector<Vec3> border;
  std::vector<Vec2> border_uv;
  double length = 0;
  for (const FlatRegion& region : regions) {
    for (const Polygon& polygon : region) {
      length += path_of(polygon).length();
      for (int i = 0; i < 2 * polygon.size(); ++i) {
        border_uv.emplace_back((polygon[i / 2] + polygon[(i + 1) / 2]).cwiseQuotient(2 * extent));
        border.push_back(surface.tangents(border_uv.back()).point);
      }
    }
  }
  // A coarse grid of the cells beside the border rules out nearly all points at one look each.
  const double reach = 4 * length / static_cast<double>(border.size()) + tolerance;
  Box3 box = bounding_box(border);
  const double cell = std::max(reach, box.sizes().maxCoeff() / 250);
  box = {box.min().array() - 1.5 * cell, box.max().array() + 1.5 * cell};
  const auto slot = [&](const Vec3& point) {
    const Eigen::Vector3i index = ((point - box.min()) / cell).cast<int>();
    return index.x() << 16 | index.y() << 8 | index.z();
  };
  std::vector<bool> beside_border(1 << 24);
  for (const Vec3& point : border)
    for (int k = 0; k < 27; ++k)
      beside_border[slot(point + cell * Eigen::Vector3i(k % 3 - 1, k / 3 % 3 - 1, k / 9 - 1).cast<double>())] = true;

  constexpr std::size_t block = 1 << 16;
  const PointIndex index(border);
  std::vector<std::vector<Vec2>> found((points.size() + block - 1) / block);
  parallel_blocks(points.size(), block, [&](std::size_t begin, std::size_t end) {
    for (const Vec3& point : points.subspan(begin, end - begin)) {
      if (!box.contains(point) || !beside_border[slot(point)]) continue;
      const Neighbour nearest = index.nearest(point);
      if (nearest.squared_distance > square(reach)) continue;
      const FootPoint foot = surface.foot_point(point, border_uv[nearest.index], 3, 1e-3);
      if (foot.distance < 1.5 * tolerance) found[begin / block].emplace_back(foot.uv.cwiseProduct(extent));
    }
  });
  std::vector<Vec2> flat;
  for (const std::vector<Vec2>& some : found) flat.insert(flat.end(), some.begin(), some.end());
  return flat;
}

}  // namespace

std::vector<FlatRegion> find_regions(const Body& body, const Fitter& fitter, const std::vector<Sample>& samples,
                                     const Job& job) {
  const Vec2& extent = fitter.extents()[0];
  const double period = fitter.surfaces()[0].u.periodic ? extent.x() : 0;
  std::vector<Vec2> flat;
  if (!body.scan.triangles.empty()) {
    flat.resize(body.scan.points.size(), Vec2::Zero());
    for (const Sample& sample : samples)
      if (sample.source >= 0) flat[sample.source] = sample.place.uv.cwiseProduct(extent);
    return flat_regions(body.scan.triangles, flat, period);
  }
  for (const Sample& sample : samples)
    if ((sample.measured || sample.source >= 0) &&  // the latter are the points of filled holes
        (sample.robust_weight > 0 || std::abs(sample.residual) < outline_tolerances * job.goal.tolerance))
      flat.emplace_back(sample.place.uv.cwiseProduct(extent));
  const std::vector<Triangle> cover = cover_points(flat, period);
  if (cover.empty()) return {};
  std::vector<FlatRegion> regions = flat_regions(cover, flat, period);

  std::vector<char> covered(flat.size());
  for (const auto& [a, b, c] : cover) covered[a] = covered[b] = covered[c] = true;
  std::vector<Vec2> left_out;
  if (!body.points.empty()) left_out = points_near_borders(body.points, regions, fitter, job.goal.tolerance);
  for (std::size_t i = 0; i < flat.size(); ++i)
    if (!covered[i]) left_out.push_back(flat[i]);
  widen_to_include(regions, left_out, period);
  return regions;
}

}  // namespace nurbify
