#include <gmock/gmock.h>

#include "core/random.h"
#include "param/base_surfaces.h"
#include "param/convex_border.h"
#include "param/dynamic_base.h"
#include "param/mean_value.h"
#include "param/meshless.h"
#include "param/outline_sides.h"
#include "param/quad_blanket.h"
#include "spline/change_basis.h"
#include "support/models.h"
#include "support/random_samples.h"
#include "support/richer_basis.h"
#include "support/true_deviation.h"

namespace nurbify {
namespace {

using models::side_curves;
using shapes::panel;
using shapes::scroll;
using shapes::Shape;

Sides sides_of(const Shape& shape) { return arrange_sides(side_curves(shape), 3, 0.1); }

double rms_from(const Surface& surface, const Shape& shape) {
  return true_deviation({{{surface}}}, shapes::cloud(shape, 2000, {}, 5), 1e-3).rms;
}

TEST(Sides, CurvesMayComeInAnyOrderAndDirection) {
  const std::vector<Curve3> curves = side_curves(panel);
  const Surface plain = bilinear_coons(arrange_sides(curves, 3, 0.1));
  const Surface mixed =
      bilinear_coons(arrange_sides({curves[0], reversed(curves[2]), curves[3], reversed(curves[1])}, 3, 0.1));
  EXPECT_LT((evaluate(plain, {0.3, 0.8}) - evaluate(mixed, {0.3, 0.8})).norm(), 1e-8);
}

TEST(Sides, CurvesThatDoNotCloseAreRefusedWithTheGap) {
  std::vector<Curve3> curves = side_curves(panel);
  curves[1].points.back().z() += 2;
  EXPECT_THAT([&] { arrange_sides(curves, 3, 0.1); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("2 apart")));
  curves.pop_back();
  EXPECT_THAT([&] { arrange_sides(curves, 3, 0.1); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("3 curve")));
}

TEST(Sides, SplinesOfLowerDegreeAndOtherKnotsAreHeldExactly) {
  const Surface a = models::surface_near(panel, knots_from_breaks(2, {0, 0.3, 0.45, 1}), uniform_knots(3, 5));
  const Curve3 top = insert_knots(elevate_degree(isocurve(a, 0, 1), 3), std::array{0.71});
  const Sides sides = arrange_sides({isocurve(a, 0, 0), top, isocurve(a, 1, 0), isocurve(a, 1, 1)}, 3, 0.1);
  EXPECT_EQ(sides[0][0].points, isocurve(a, 0, 0).points);
  EXPECT_LT(side_gap(sides, bilinear_coons(sides)), 1e-10);
}

TEST(BaseSurfaces, TheBilinearPatchReproducesASumOfTwoCurves) {
  const auto swept = [](double u, double v) { return Vec3(100 * u, 60 * v, 9 * std::sin(4 * u) + 7 * v * v); };
  EXPECT_LT(rms_from(bilinear_coons(sides_of(swept)), swept), 0.005);
}

TEST(BaseSurfaces, TheBicubicPatchReproducesWhatCrossDerivativesCanShow) {
  const auto pillow = [](double u, double v) {
    return Vec3(100 * u, 60 * v, 50 * u * (1 - u) * v * (1 - v) * (1 + std::sin(5 * v)));
  };
  const Sides sides = sides_of(pillow);
  EXPECT_GT(rms_from(bilinear_coons(sides), pillow), 1);
  const Surface base = bicubic_coons(sides, random_samples(pillow, 3000), {12, 12});
  EXPECT_LT(rms_from(base, pillow), 0.02);
  EXPECT_LT(side_gap(sides, base), 1e-9);
}

TEST(BaseSurfaces, CrossDerivativesThatOvershootAreScaledBack) {
  const auto tower = [](double u, double v) {
    return Vec3(100 * u, 60 * v, 300 * std::sin(pi * u) * std::sin(pi * v));
  };
  const Surface base = bicubic_coons(sides_of(tower), random_samples(tower, 3000), {12, 12});
  EXPECT_LT(evaluate(base, {0.5, 0}, 0, 1).norm(), 300);  // of 940
  EXPECT_LT(side_gap(sides_of(tower), base), 1e-9);
}

TEST(BaseSurfaces, EachIsCloserThanTheOneBefore) {
  const Sides sides = sides_of(panel);
  const double bicubic = rms_from(bicubic_coons(sides, random_samples(panel, 3000), {16, 16}), panel);
  EXPECT_LT(bicubic, rms_from(bilinear_coons(sides), panel) / 5);
  EXPECT_LT(rms_from(tensor_base(sides, random_samples(panel, 3000), {16, 16}), panel), bicubic / 5);
}

TEST(QuadBlanket, StaysWithinItsToleranceAndInvertsTheSurface) {
  for (const Shape& shape : {Shape(panel), Shape(scroll)}) {  // no direction sees the scroll whole
    const Surface surface = models::surface_near(shape, uniform_knots(3, 16), uniform_knots(3, 8));
    const QuadBlanket blanket(surface, 0.02);
    for (int i = 0; i < 500; ++i) {
      const Vec2 uv(random_unit(i, 1), random_unit(i, 2));
      const Vec3 point = evaluate(surface, uv),
                 normal = evaluate(surface, uv, 1, 0).cross(evaluate(surface, uv, 0, 1)).normalized();
      EXPECT_LT((evaluate(surface, blanket.parameters(point)) - point).norm(), 0.02);
      EXPECT_LT((blanket.parameters(point + normal) - uv).norm(), 0.004);
    }
  }
}

TEST(QuadBlanket, PointsFarFromAShearedSurfaceFindTheirFeet) {
  const auto sheared = [](double u, double v) {
    return Vec3(200 * u + 15 * std::sin(pi * v), 120 * v + 10 * std::sin(2 * pi * u), 12 * std::sin(pi * u));
  };
  const Surface surface = bilinear_coons(sides_of(sheared));
  const QuadBlanket blanket(surface, 0.1);
  for (int i = 0; i < 500; ++i) {
    const Vec2 uv(random_unit(i, 1), random_unit(i, 2));
    const Vec3 normal = evaluate(surface, uv, 1, 0).cross(evaluate(surface, uv, 0, 1)).normalized();
    EXPECT_LT((blanket.parameters(evaluate(surface, uv) + 40 * normal) - uv).norm(), 0.01);
  }
}

TEST(QuadBlanket, FindsAMaximumAreaPlaneThatPowerIterationWouldMiss) {
  const auto wall = [](double u, double v) { return Vec3(100 * u, 100 * u, 60 * v); };
  const QuadBlanket blanket(bilinear_coons(sides_of(wall)), 0.1);
  EXPECT_NEAR(std::abs(blanket.normal().dot(Vec3(1, -1, 0).normalized())), 1, 1e-9);
  EXPECT_EQ(blanket.parameters(Vec3(500, 500, -70)), Vec2(1, 0));
}

TEST(QuadBlanket, ThinningKeepsMorePointsWhereTheSurfaceBends) {
  const auto ridge = [](double u, double v) {
    return Vec3(100 * u, 60 * v, 8 * std::exp(-square((u - 0.25) / 0.08)) * (1 + v));
  };
  const std::vector<Vec3> points = shapes::cloud(ridge, 30000).points;
  const std::vector<Vec3> kept = pick(
      points, QuadBlanket(models::surface_near(ridge, uniform_knots(3, 40), uniform_knots(3, 4)), 0.05).thin(points));
  EXPECT_LT(kept.size(), 3000);
  EXPECT_GT(std::ranges::count_if(kept, [](const Vec3& point) { return point.x() < 50; }), 0.8 * kept.size());
}

TEST(DynamicBase, BothProjectionsLandOnAPlaneAndKnowWhenTheyMissIt) {
  const std::vector<Vec3> plane = shapes::cloud([](double u, double v) { return Vec3(u, v, 2); }, 3000).points;
  const CloudProjector cloud(plane);
  for (const auto project : {&CloudProjector::least_squares, &CloudProjector::gross_error}) {
    EXPECT_NEAR((cloud.*project)({0.4, 0.4, 1.5}, {0, 0, 1}, 0.1).distance, 0.5, 1e-12);
    EXPECT_EQ((cloud.*project)({0.4, 0.4, 1.5}, {0, 0, 1}, 0.1).confidence, 1);
    EXPECT_EQ((cloud.*project)({1.4, 0.4, 2}, {0, 0, 1}, 0.1).confidence, 0);
  }
}

TEST(DynamicBase, TheSmoothedProjectionMinimisesErrorAndLength) {
  const Sides sides = sides_of(panel);
  const SectionGrid grid = sample_grid(bilinear_coons(sides), sides, {9, 6});
  std::vector<CloudProjector::Move> moves;
  for (int i = 0; i < grid.points.size(); ++i) moves.push_back({10 * random_unit(i), 1});
  const auto energy = [&](const std::vector<double>& t) {
    const auto moved = [&](int k) -> Vec3 {
      return grid.points[grid.index(0, 2, k)] + t[k] * grid.normals[grid.index(0, 2, k)];
    };
    double sum = 0;
    for (int k = 1; k < 9; ++k)
      sum += 0.7 * square(t[k] - moves[grid.index(0, 2, k)].distance) + 0.3 * (moved(k) - moved(k - 1)).squaredNorm();
    return sum;
  };
  const std::vector<double> best = smoothed_moves(grid, 0, 2, moves, 0.3);
  for (int k = 1; k < 8; ++k) {
    std::vector<double> more = best, less = best;
    more[k] += 0.01;
    less[k] -= 0.01;
    EXPECT_NEAR(energy(more), energy(less), 1e-9);
  }
}

TEST(DynamicBase, GridsAreInterpolatedRelaxedAndCheckedForCrossovers) {
  const auto plane = [](double u, double v) { return Vec3(100 * u, 60 * v, 0); };
  const Sides sides = sides_of(plane);
  SectionGrid grid = sample_grid(bilinear_coons(sides), sides, {9, 7});
  EXPECT_TRUE(find_crossovers(grid).empty());
  Vec3& point = grid.points[grid.index(0, 3, 4)];
  point.x() += 6;
  EXPECT_LT((evaluate(interpolate(grid), {0.5, 0.5}) - point).norm(), 1e-10);
  SectionGrid relaxed = grid;
  relax(relaxed);
  EXPECT_LT(relaxed.points[grid.index(0, 3, 4)].x(), 54.5);

  point.x() += 10;
  const std::vector<Section> crossed = find_crossovers(grid);
  EXPECT_FALSE(crossed.empty());
  replace_sections(grid, crossed);
  EXPECT_TRUE(find_crossovers(grid).empty());
}

TEST(DynamicBase, GeodesicSectionsStraightenAPlaneThatIsParameterizedCrookedly) {
  const auto crooked = [](double u, double v) {
    return Vec3(100 * u, 60 * v + 9 * std::sin(pi * u) * std::sin(pi * v), 0);
  };
  const SectionGrid grid = geodesic_grid(models::surface_near(crooked, uniform_knots(3, 8), uniform_knots(3, 8)),
                                         sides_of(crooked), {9, 9}, 0);
  EXPECT_NEAR(grid.points[grid.index(0, 4, 4)].y(), 30, 3);  // from 39
}

TEST(DynamicBase, ReachesACloudOfVeryUnevenDensityWithAnEmptyRegion) {
  const auto keep = [](double u, double v) {
    return std::hypot(u - 0.75, v - 0.3) > 0.12 && random_unit(static_cast<std::uint64_t>(1e9 * v)) < 0.03 + u * u * u;
  };
  const DynamicBase base = dynamic_base(sides_of(panel), shapes::cloud(panel, 40000, keep).points, {25, 25}, 0.01);
  EXPECT_NE(base.stop, DynamicBase::Stop::crossover);
  EXPECT_LT(rms_from(base.surface, panel), 0.15);
  const DynamicBase rough = dynamic_base(sides_of(panel), shapes::cloud(panel, 10000).points, {25, 25}, 1);
  EXPECT_EQ(rough.stop, DynamicBase::Stop::accurate);
  EXPECT_LT(rough.rounds, base.rounds);
}

TEST(DynamicBase, ACrossoverIsRepaired) {
  // The sides arch high over a middle that sags low, so the first normals meet before they reach the cloud.
  int geodesic_repairs = 0, smoothing_repairs = 0;
  for (const double depth : {50.0, 55.0, 60.0}) {
    const auto saddle = [&](double u, double v) {
      return Vec3(100 * u, 60 * v, std::exp(-square((u - 0.5) / 0.15)) * (40 - depth * std::sin(pi * v)));
    };
    const DynamicBase base = dynamic_base(sides_of(saddle), shapes::cloud(saddle, 20000).points, {25, 25}, 0.01);
    EXPECT_LT(rms_from(base.surface, saddle), 0.05) << depth;
    geodesic_repairs += base.geodesic_repairs;
    smoothing_repairs += base.smoothing_repairs;
  }
  EXPECT_GT(geodesic_repairs, 0);
  EXPECT_GT(smoothing_repairs, 0);
}

TEST(ConvexMaps, APlaneMapsToItself) {
  const auto plane = [](double u, double v) { return Vec3(100 * u, 60 * v, 0); };
  const auto uneven = [&](double u, double v) { return plane(u * u, v); };
  const Scan cloud = shapes::cloud(plane, 8000), mesh = shapes::mesh(uneven, {});
  for (const auto& [scan, uv] : {std::pair(&cloud, meshless_parameters(cloud.points, {}, sides_of(plane))),
                                 std::pair(&mesh, mean_value_parameters(mesh, sides_of(plane)))}) {
    ASSERT_EQ(uv.size(), scan->points.size());
    for (std::size_t i = 0; i < uv.size(); ++i) ASSERT_LT((plane(uv[i].x(), uv[i].y()) - scan->points[i]).norm(), 0.3);
  }
}

TEST(ConvexMaps, ACloudThatCurlsPastAFullTurnUnrollsToItsTrueSize) {
  const std::vector<Vec3> points = shapes::cloud(scroll, 20000).points;
  Chart chart = meshless_chart(points, {});
  align_chart(points, chart);
  EXPECT_NEAR(bounding_box(chart.flat).sizes().x(), 362, 6);
  EXPECT_NEAR(bounding_box(chart.flat).sizes().y(), 90, 4);
}

TEST(ConvexMaps, ABorderIsConvexAndKeepsTheOutlinesShapeWhereItCan) {
  std::vector<Vec3> oval, notched;
  for (int i = 0; i < 120; ++i) {
    const Vec3 way(std::cos(i * pi / 60), std::sin(i * pi / 60), 0);
    oval.emplace_back(3 * way.x(), way.y(), 0);
    notched.emplace_back(way / std::pow(std::pow(std::abs(way.x()), 0.8) + std::pow(std::abs(way.y()), 0.8), 1.25));
  }
  for (const std::vector<Vec3>& outline : {oval, notched}) {
    const std::vector<Vec2> border = convex_border(outline, 1);
    for (int i = 0; i < 120; ++i)
      EXPECT_GT(cross(border[(i + 1) % 120] - border[i], border[(i + 2) % 120] - border[i]), 0);
  }
  EXPECT_GT(convex_border(oval, 1)[0].norm() / convex_border(oval, 1)[30].norm(), 2.5);
  EXPECT_GT(convex_border(notched, 1)[0].norm() / convex_border(notched, 1)[15].norm(), 1.3);
}

TEST(Completion, ContinuesAQuadraticIntoAMissingCorner) {
  const auto bowl = [](double u, double v) { return Vec3(u, v, 0.3 * u * u - 0.2 * u * v); };
  const std::vector<Vec3> points = shapes::cloud(bowl, 5000, [](double u, double v) { return u + v < 1.5; }).points;
  std::vector<Vec2> flat;
  for (const Vec3& point : points) flat.emplace_back(point.head<2>());
  const ChartPoints added = complete_domain(flat, points, {Vec2(0, 0), Vec2(1, 1)});
  EXPECT_THAT(added.flat, testing::Contains(Vec2(1, 1)));
  for (std::size_t i = 0; i < added.flat.size(); ++i)
    EXPECT_LT((added.points[i] - bowl(added.flat[i].x(), added.flat[i].y())).norm(), 0.005);
}

}  // namespace
}  // namespace nurbify
