#include <gtest/gtest.h>

#include "core/random.h"
#include "mesh/mesh.h"
#include "scan/flats.h"
#include "scan/noise.h"
#include "scan/outline.h"
#include "support/shapes.h"

namespace nurbify {
namespace {

std::vector<Vec2> random_flat(int count, const shapes::Keep& keep, unsigned seed) {
  std::vector<Vec2> flat;
  for (const Vec3& point : shapes::cloud([](double u, double v) { return Vec3(u, v, 0); }, count, keep, seed).points)
    flat.emplace_back(point.head<2>());
  return flat;
}

std::vector<FlatRegion> regions_of(const std::vector<Vec2>& flat, double period = 0) {
  return flat_regions(cover_points(flat, period), flat, period);
}

TEST(Neighbours, AgreeWithBruteForce) {
  const std::vector<Vec3> points = shapes::cloud(shapes::torus, 2000).points;
  const PointIndex index(points);
  std::vector<Neighbour> found;
  for (const Vec3& query : shapes::cloud(shapes::sheet, 20).points) {
    std::vector<double> squares;
    for (const Vec3& point : points) squares.push_back((point - query).squaredNorm());
    std::ranges::sort(squares);
    index.nearest(query, 7, found);
    for (int k = 0; k < 7; ++k) EXPECT_NEAR(found[k].squared_distance, squares[k], 1e-9);
    index.within(query, std::sqrt((squares[11] + squares[12]) / 2), found);
    EXPECT_EQ(found.size(), 12);
  }
}

TEST(Flats, AreToldFromAGentleCurveUnderTheSameNoise) {
  const auto half_bent = [](double u, double v) { return Vec3(100 * u, 100 * v, u > 0.5 ? 100 * square(u - 0.5) : 0); };
  const Scan cloud = shapes::noisy(shapes::cloud(half_bent, 20000), 0.02);
  EXPECT_NEAR(flat_share(cloud.points, 0.02, 4), 0.5, 0.08);
}

TEST(Noise, IsFoundWhetherItIsFinerOrCoarserThanTheSpacing) {
  for (const double sigma : {0.02, 0.2, 0.6}) {
    const Scan scan = shapes::noisy(shapes::cloud(shapes::sheet, 30000), sigma);
    EXPECT_NEAR(estimate_noise(scan.points, PointIndex(scan.points)).sigma / sigma, 1, 0.15) << sigma;
  }
}

TEST(Noise, CoarseSamplingIsNotNoise) {
  const Scan scan = shapes::mesh(shapes::torus, {40, 14, true, true});
  EXPECT_LT(estimate_noise(scan.points, PointIndex(scan.points)).sigma, 1e-4 * diagonal(scan));
}

TEST(Noise, OutliersAreFoundAndSparseDataAreNot) {
  Scan scan = shapes::noisy(shapes::cloud(shapes::sheet, 60000,
                                          [](double u, double v) {
                                            return u > 0.5 || random_unit(static_cast<std::uint64_t>(v * 1e9)) < 0.02;
                                          }),
                            0.02);
  const std::size_t sound = scan.points.size();
  for (int i = 0; i < 60; ++i)
    scan.points.emplace_back(shapes::sheet(0.6 + 0.3 * random_unit(i), random_unit(i, 1)) + Vec3(0, 0, 3 + i * i));
  const std::vector<char> outliers = find_outliers(scan.points, PointIndex(scan.points), 0.1);
  EXPECT_LE(std::count(outliers.begin(), outliers.end() - 60, true), sound / 5000);
  EXPECT_GE(std::count(outliers.end() - 60, outliers.end(), true), 58);
}

TEST(Outline, GapsInRandomSamplingAreNotHolesEvenWhereTheDensityVaries) {
  for (unsigned seed = 0; seed < 5; ++seed) {
    const auto thinning = [](double u, double v) {
      return random_unit(static_cast<std::uint64_t>(v * 1e9)) < 0.04 + u * u * u;
    };
    const std::vector<FlatRegion> regions = regions_of(random_flat(40000, thinning, seed));
    ASSERT_EQ(regions.size(), 1);
    EXPECT_EQ(regions[0].size(), 1);
    EXPECT_NEAR(regions[0][0].area(), 0.98, 0.03);
  }
}

TEST(Outline, FindsHolesBaysAndIslands) {
  const auto keep = [](double u, double v) { return std::hypot(u - 0.3, v - 0.5) > 0.1 && (u < 0.6 || u > 0.7); };
  const std::vector<FlatRegion> regions = regions_of(random_flat(30000, keep, 1));
  ASSERT_EQ(regions.size(), 2);
  ASSERT_EQ(regions[0].size(), 2);
  EXPECT_NEAR(regions[0][0].area(), 0.6, 0.02);
  EXPECT_NEAR(regions[0][1].area(), -pi * 0.01, 0.004);
  EXPECT_NEAR(regions[1][0].area(), 0.3, 0.02);
}

TEST(Outline, ATubeHasTwoRimsAndAHoleMayLieAcrossItsSeam) {
  const auto keep = [](double u, double v) { return std::hypot(std::remainder(u, 1), v - 0.5) > 0.15; };
  const std::vector<FlatRegion> regions = regions_of(random_flat(20000, keep, 2), 1);
  ASSERT_EQ(regions.size(), 1);
  ASSERT_EQ(regions[0].size(), 3);
  EXPECT_EQ(regions[0][0].shift, 1);
  EXPECT_EQ(regions[0][1].shift, -1);
  EXPECT_NEAR(regions[0][2].area(), -pi * square(0.15), 0.008);
  EXPECT_FALSE(polygons_cross(regions[0], 1));
}

TEST(Outline, ScanLinesFarApartAreOneRegion) {
  std::vector<Vec2> flat;
  for (int line = 0; line < 20; ++line)
    for (int k = 0; k < 600; ++k) flat.emplace_back(k / 600.0, line / 20.0);
  const std::vector<FlatRegion> regions = regions_of(flat);
  ASSERT_EQ(regions.size(), 1);
  EXPECT_EQ(regions[0].size(), 1);
}

TEST(Outline, CrossingsAreSeenAcrossTheSeam) {
  const Polygon left{{{-0.1, 0}, {0.1, 0}, {0.1, 1}, {-0.1, 1}}}, right{{{0.8, 0.4}, {0.95, 0.4}, {0.95, 0.6}}};
  EXPECT_FALSE(polygons_cross({left, right}, 0));
  EXPECT_TRUE(polygons_cross({left, right}, 1));
}

TEST(Corners, ASquareHasFourAndATightCircleNone) {
  std::vector<Vec3> square_path, circle;
  for (int i = 0; i < 200; ++i) {
    const Vec3 direction(std::cos(i * pi / 100), std::sin(i * pi / 100), 0);
    circle.push_back(direction);
    square_path.emplace_back(direction / direction.cwiseAbs().maxCoeff());
  }
  EXPECT_EQ(ClosedPath(square_path).corners(0.5), (std::vector{25, 75, 125, 175}));
  EXPECT_TRUE(ClosedPath(circle).corners(0.7).empty());
}

}  // namespace
}  // namespace nurbify
