#include "layout/geodesic/regularize.h"

#include <gtest/gtest.h>

#include "support/shapes.h"

namespace nurbify {
namespace {

// One quad, whose places are the shape's parameters.
QuadLayout one_quad(const shapes::Shape& shape) {
  QuadLayout layout{.quads = 1, .mesh = shapes::mesh(shape, {})};
  for (const Vec3& uv : shapes::mesh([](double u, double v) { return Vec3(u, v, 0); }, {}).points)
    layout.places.push_back({0, uv.head<2>()});
  return layout;
}

TEST(GeodesicGrid, UndoesAWarpOfAPlane) {
  QuadLayout layout = one_quad([](double u, double v) {
    const double bulge = std::sin(pi * u) * std::sin(pi * v);
    return Vec3(2 * (u + 0.25 * u * (1 - u) + 0.1 * bulge), v - 0.3 * v * (1 - v) + 0.1 * bulge, 0);
  });
  EXPECT_TRUE(regularize_by_geodesics(layout).empty());
  for (std::size_t i = 0; i < layout.places.size(); ++i)
    ASSERT_LT((layout.places[i].uv - layout.mesh.points[i].head<2>().cwiseQuotient(Vec2(2, 1))).norm(), 0.035);
}

TEST(GeodesicGrid, FollowsGreatCirclesOnASphere) {
  // The central projection of a square, which takes straight lines to great circles.
  const auto cap = [](double u, double v) {
    return Vec3(2 * u - 1, 2 * v - 1 + 0.25 * std::sin(pi * u) * std::sin(pi * v), 1).normalized();
  };
  QuadLayout layout = one_quad(cap);
  EXPECT_TRUE(regularize_by_geodesics(layout).empty());
  const auto along_arc = [](const Vec3& from, const Vec3& to, double share) {
    return Vec3(Eigen::AngleAxisd(share * angle_between(from, to), from.cross(to).normalized()) * from);
  };
  for (std::size_t i = 0; i < layout.places.size(); ++i) {
    const Vec2& uv = layout.places[i].uv;
    const Vec3 wanted =
        along_arc(along_arc(cap(0, 0), cap(0, 1), uv.y()), along_arc(cap(1, 0), cap(1, 1), uv.y()), uv.x());
    ASSERT_LT((layout.mesh.points[i] - wanted).norm(), 0.035);
  }
}

TEST(GeodesicGrid, ReportsAPatchWhoseGeodesicsGoRoundAPeak) {
  QuadLayout layout =
      one_quad([](double u, double v) { return Vec3(u, v, 3 * square(std::sin(pi * u) * std::sin(pi * v))); });
  const std::vector<Place> before = layout.places;
  EXPECT_EQ(regularize_by_geodesics(layout), std::vector{0});
  for (std::size_t i = 0; i < before.size(); ++i) ASSERT_LT((layout.places[i].uv - before[i].uv).norm(), 1e-3);
}

}  // namespace
}  // namespace nurbify
