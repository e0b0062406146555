#include "pipeline/single_face/find_regions.h"

#include "core/parallel.h"
#include "mesh/mesh.h"

namespace nurbify {
namespace {

// A point this many tolerances off the surface, and well off its neighbours, does not widen the outline.
constexpr double outline_tolerances = 4;
// Nor does one that was not fitted, from this many.
constexpr double farthest_off = 1.5;
constexpr double most_steps_along_border = 10000;

// The space within some distance of given points, as hashed cells. It rules out nearly all else at one look.
class Neighbourhood {
 public:
  explicit Neighbourhood(double distance) : cells_per_length_(1 / distance), is_near_(1 << slot_bits) {}

  void add(const Vec3& point) {
    const std::uint64_t own = hash_of(point);
    for (const std::uint64_t x : {own - factors[0], own, own + factors[0]})
      for (const std::uint64_t y : {x - factors[1], x, x + factors[1]})
        for (const std::uint64_t z : {y - factors[2], y, y + factors[2]}) is_near_[z >> (64 - slot_bits)] = true;
  }
  bool may_hold(const Vec3& point) const { return is_near_[hash_of(point) >> (64 - slot_bits)]; }

 private:
  static constexpr int slot_bits = 22;
  static constexpr std::uint64_t factors[] = {0xd1b54a32d192ed03U, 0xabc98388fb8fac03U, 0x8cb92ba72f3d8dd7U};

  std::uint64_t hash_of(const Vec3& point) const {
    std::uint64_t hash = 0;
    for (int k = 0; k < 3; ++k)
      hash += factors[k] * static_cast<std::int64_t>(std::clamp(point[k] * cells_per_length_ + 1e9, 0.0, 2e9));
    return hash;
  }

  double cells_per_length_;
  std::vector<bool> is_near_;
};

// About a `step` apart, they fill the band on the polygon's empty side.
std::vector<Vec2> places_outside(const Polygon& polygon, double width, double step) {
  std::vector<Vec2> places;
  const auto add_ray = [&](const Vec2& start, double angle) {
    for (int k = 0; k * step < width + step; ++k)
      places.emplace_back(start + k * step * Vec2(std::cos(angle), std::sin(angle)));
  };
  for (int i = 0; i < polygon.size(); ++i) {
    const Vec2 along = polygon[i + 1] - polygon[i];
    const double outward = std::atan2(-along.x(), along.y()), turn = signed_angle(polygon[i] - polygon[i - 1], along);
    for (int k = 0; k * step < along.norm(); ++k) add_ray(polygon[i] + k * step * along.normalized(), outward);
    for (int k = 0; k * step < turn * width; ++k) add_ray(polygon[i], outward - turn + k * step / width);
  }
  return places;
}

// The flat positions of the points that may lie just outside the regions, and near the surface.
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
  const double reach = 4 * length / static_cast<double>(border.size()) + tolerance;
  const double step = std::max(reach / 8, length / most_steps_along_border);
  Neighbourhood outside(farthest_off * tolerance + step);
  for (const FlatRegion& region : regions)
    for (const Polygon& polygon : region)
      for (const Vec2& place : places_outside(polygon, reach, step))
        outside.add(surface.tangents(place.cwiseQuotient(extent)).point);

  constexpr std::size_t block = 1 << 16;
  const PointIndex index(border);
  std::vector<std::vector<Vec2>> found((points.size() + block - 1) / block);
  parallel_blocks(points.size(), block, [&](std::size_t begin, std::size_t end) {
    for (const Vec3& point : points.subspan(begin, end - begin)) {
      if (!outside.may_hold(point)) continue;
      const Neighbour nearest = index.nearest(point);
      if (nearest.squared_distance > square(reach)) continue;
      const FootPoint foot = surface.foot_point(point, border_uv[nearest.index], 3, 1e-3);
      if (foot.distance < farthest_off * tolerance) found[begin / block].emplace_back(foot.uv.cwiseProduct(extent));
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
  flat.reserve(samples.size());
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
