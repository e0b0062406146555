#include <gtest/gtest.h>

#include "mesh/mesh.h"
#include "param/mean_value.h"
#include "param/projection.h"
#include "scan/outline.h"
#include "support/shapes.h"

namespace nurbify {
namespace {

// The least and the greatest ratio of an edge's length in the chart to its length on the mesh.
std::pair<double, double> length_ratios(const Scan& mesh, const Chart& chart) {
  std::vector<double> ratios;
  for (int h = 0; h < 3 * mesh.triangles.size(); ++h)
    ratios.push_back(flat_offset(chart.flat[tail(mesh, h)], chart.flat[head(mesh, h)], chart.period).norm() /
                     (mesh.points[tail(mesh, h)] - mesh.points[head(mesh, h)]).norm());
  return {std::ranges::min(ratios), std::ranges::max(ratios)};
}

bool is_one_to_one(const Scan& mesh, const Chart& chart) {
  const auto is_anticlockwise = [&](const Triangle& t) {
    return cross(flat_offset(chart.flat[t[0]], chart.flat[t[1]], chart.period),
                 flat_offset(chart.flat[t[0]], chart.flat[t[2]], chart.period)) > 0;
  };
  return std::ranges::all_of(mesh.triangles, is_anticlockwise) &&
         !polygons_cross(flat_regions(mesh.triangles, chart.flat, chart.period)[0], chart.period);
}

TEST(Projection, FindsAPlaneAndAnAxisInAnyDirection) {
  const auto drum = [](double u, double v) {
    return Vec3(50 * std::cos(2 * pi * u), 50 * std::sin(2 * pi * u), 30 * v);
  };
  for (unsigned seed = 1; seed <= 3; ++seed) {
    const Scan sheet = shapes::transformed(shapes::cloud(shapes::sheet, 5000), shapes::random_motion(seed));
    const Projection flat = Projector(sheet, {}).onto_plane({});
    EXPECT_EQ(flat.steep_share, 0);
    EXPECT_EQ(flat.overlap_share, 0);

    const Scan tube = shapes::transformed(shapes::cloud(drum, 5000), shapes::random_motion(seed));
    const Projection round = Projector(tube, {}).onto_cylinder({});
    EXPECT_NEAR(round.chart.period, 100 * pi, 1);
    EXPECT_NEAR(bounding_box(round.chart.flat).sizes().y(), 30, 1);
    EXPECT_EQ(round.overlap_share, 0);
  }
}

TEST(Projection, ASlitTubeIsOpenedAtItsSlit) {
  const Scan slit = shapes::cloud(shapes::vase, 8000, [](double u, double) { return std::abs(u - 0.4) > 0.03; });
  const Projection projection = Projector(slit, {}).onto_cylinder(Vec3(0, 0, 1));
  EXPECT_EQ(projection.chart.period, 0);
  EXPECT_EQ(flat_regions(cover_points(projection.chart.flat, 0), projection.chart.flat, 0).size(), 1);
}

TEST(Projection, SeesOverlapInCloudsAndMeshes) {
  for (const Scan& scan : {shapes::cloud(shapes::scroll, 20000), shapes::mesh(shapes::scroll, {80, 20}),
                           shapes::cloud(shapes::torus, 20000)}) {
    EXPECT_GT(Projector(scan, {}).onto_plane({}).overlap_share, 0.05);
    EXPECT_GT(Projector(scan, {}).onto_cylinder({}).overlap_share, 0.05);
  }
}

TEST(MeanValue, UnrollsADevelopableSheetWithAHoleExactly) {
  const Scan mesh = shapes::mesh(shapes::scroll, {80, 20},
                                 [](double u, double v) { return std::hypot(3 * (u - 0.5), v - 0.5) > 0.25; });
  const MeshChart flat = mean_value_chart(mesh, false);
  EXPECT_TRUE(is_one_to_one(mesh, flat.chart));
  EXPECT_LT(flat.stretch, 1.05);
}

TEST(MeanValue, EvensOutAnUndercutCup) {
  const Scan ball = shapes::sphere(10, 4);
  std::vector<int> upper;
  for (int t = 0; t < ball.triangles.size(); ++t)
    if (ball.points[ball.triangles[t][0]].z() > -6) upper.push_back(t);
  const Scan cup = submesh(ball, upper);
  const Chart chart = mean_value_chart(cup, false).chart;
  EXPECT_TRUE(is_one_to_one(cup, chart));
  const auto [least, most] = length_ratios(cup, chart);
  EXPECT_GT(least, 0.45);
  EXPECT_LT(most, 3);
}

TEST(MeanValue, GivesABentTubeWithAWindowAPeriodicChart) {
  const auto elbow = [](double u, double v) { return shapes::torus(0.45 * v, u); };
  const Scan mesh =
      shapes::mesh(elbow, {40, 60, true}, [](double u, double v) { return std::hypot(u - 0.3, v - 0.5) > 0.1; });
  const MeshChart flat = mean_value_chart(mesh, true);
  EXPECT_NEAR(flat.chart.period, 40 * pi, 15);
  EXPECT_TRUE(is_one_to_one(mesh, flat.chart));
  EXPECT_LT(flat.stretch, 1.8);
}

TEST(Chart, IsTurnedToFollowRidges) {
  const auto corrugated = [](double u, double v) { return Vec3(100 * u, 100 * v, std::sin(20 * (0.6 * u + 0.8 * v))); };
  const Scan scan =
      shapes::cloud(corrugated, 10000, [](double u, double v) { return std::hypot(u - 0.5, v - 0.5) < 0.5; });
  Chart chart;
  for (const Vec3& point : scan.points) chart.flat.emplace_back(point.head<2>());
  const Vec2 before = chart.flat[1] - chart.flat[0];
  align_chart(scan.points, chart);
  const double turn = signed_angle(before, chart.flat[1] - chart.flat[0]);
  EXPECT_NEAR(std::remainder(std::atan2(0.8, 0.6) + turn, pi / 2), 0, radians(3));
}

}  // namespace
}  // namespace nurbify
