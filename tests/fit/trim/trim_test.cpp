#include "fit/trim/trim.h"

#include <gtest/gtest.h>

#include "brep/trim_region.h"
#include "core/random.h"
#include "spline/knots.h"
#include "spline/sides.h"
#include "support/models.h"

namespace nurbify {
namespace {

TEST(Trim, CurvesClipNoPointStayCloseAndBreakAtCorners) {
  const auto flat_shape = [](double u, double v) { return Vec3(u, v, 0); };
  const auto keep = [](double u, double v) {
    return std::max(std::abs(u - 0.5), std::abs(v - 0.5)) < 0.45 && std::min(u, v) < 0.6 &&
           std::hypot(u - 0.3, v - 0.3) > 0.12;
  };
  const Surface plane = models::surface_near(flat_shape, uniform_knots(1, 1), uniform_knots(1, 1));
  for (unsigned seed = 1; seed <= 3; ++seed) {
    std::vector<Vec2> flat;
    for (const Vec3& point : shapes::cloud(flat_shape, 50000, keep, seed).points) flat.emplace_back(point.head<2>());
    std::vector<FlatRegion> regions = flat_regions(cover_points(flat, 0), flat, 0);
    widen_to_include(regions, flat, 0);
    const Face face = trim(plane, regions, {.extent = {1, 1}, .tolerance = 0.001})->faces.at(0);
    ASSERT_EQ(face.loops.size(), 2);
    EXPECT_EQ(face.loops[0].size(), 6);
    const TrimRegion region(face);
    EXPECT_EQ(std::ranges::count_if(flat, [&](const Vec2& point) { return !region.contains(point); }), 0);
    for (const Curve2& curve : face.loops[1])
      for (const double t : breakpoints(curve.knots))
        EXPECT_NEAR((evaluate(curve, t) - Vec2(0.3, 0.3)).norm(), 0.12, 0.005);
    EXPECT_EQ(trim(plane, regions, {.extent = {1, 1}, .tolerance = 0.001, .fill_holes = true})->faces[0].loops.size(),
              1);
  }
}

TEST(Trim, ACaveInTheOutlineIsNotFollowed) {
  Polygon square_path;
  for (int i = 0; i < 400; ++i)
    square_path.points.push_back(from_side_frame(i / 100, {i % 100 / 100.0, 0.003 * random_unit(i)}));
  square_path.points.insert(square_path.points.begin() + 51,
                            {{0.49, 0.02}, {0.48, 0.04}, {0.505, 0.05}, {0.53, 0.04}, {0.52, 0.02}});
  const Surface plane =
      models::surface_near([](double u, double v) { return Vec3(u, v, 0); }, uniform_knots(1, 1), uniform_knots(1, 1));
  const Trimmed trimmed = *trim(plane, {{square_path}}, {.extent = {1, 1}, .tolerance = 0.001});
  EXPECT_EQ(trimmed.straight_loops, 0);
  EXPECT_EQ(trimmed.faces[0].loops[0].size(), 4);
}

}  // namespace
}  // namespace nurbify
