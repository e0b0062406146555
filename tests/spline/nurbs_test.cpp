// The mathematics of bases, curves and surfaces, for every degree, rational and periodic too.
#include <gtest/gtest.h>

#include <numeric>
#include <random>

#include "spline/change_basis.h"
#include "spline/curve_foot.h"
#include "spline/fit_curve.h"
#include "spline/interpolate.h"
#include "spline/second_derivatives.h"
#include "spline/sides.h"
#include "spline/surface_evaluator.h"
#include "support/models.h"
#include "support/richer_basis.h"

namespace nurbify {
namespace {

template <class Point>
double largest_distance(const Curve<Point>& a, const Curve<Point>& b) {
  double largest = 0;
  for (int i = 0; i <= 400; ++i) {
    const double t = std::lerp(b.knots.start(), b.knots.end(), i / 400.0);
    largest = std::max(largest, (evaluate(a, t) - evaluate(b, t)).norm());
  }
  return largest;
}

double largest_distance(const Surface& a, const Surface& b) {
  double largest = 0;
  for (int i = 0; i <= 20; ++i) {
    for (int j = 0; j <= 20; ++j) {
      const Vec2 uv(std::lerp(b.u.start(), b.u.end(), i / 20.0), std::lerp(b.v.start(), b.v.end(), j / 20.0));
      largest = std::max(largest, (evaluate(a, uv) - evaluate(b, uv)).norm());
    }
  }
  return largest;
}

// Random splines on [-1, 2], with uneven knots and one of them double.
class AnySpline : public testing::TestWithParam<std::tuple<int, bool, bool>> {
 protected:
  double between(double low, double high) { return std::uniform_real_distribution<double>(low, high)(random); }
  double parameter() { return between(-1, 2); }
  Vec3 point() { return {between(-1, 1), between(-1, 1), between(-1, 1)}; }

  Knots random_knots(int order, bool wraps) {
    std::vector<double> breaks{-1};
    for (int i = 1; i < 10; ++i)
      breaks.insert(breaks.end(), i == 4 && order > 2 ? 2 : 1, -1 + 0.3 * i + between(-0.1, 0.1));
    breaks.push_back(2);
    return knots_from_breaks(order - 1, breaks, wraps);
  }

  template <class Spline>
  Spline with_random_points(Spline spline, const Knots& first, int columns) {
    const int distinct = first.distinct_count() * columns;
    for (int i = 0; i < first.count() * columns; ++i) {
      spline.points.push_back(i < distinct ? point() : spline.points[i - distinct]);
      if (rational) spline.weights.push_back(i < distinct ? between(0.5, 2) : spline.weights[i - distinct]);
    }
    return spline;
  }

  const int degree = std::get<0>(GetParam());
  const bool periodic = std::get<1>(GetParam()), rational = std::get<2>(GetParam());
  std::mt19937 random{static_cast<unsigned>(degree)};
  const Knots knots = random_knots(degree + 1, periodic), across = random_knots(degree == 3 ? 4 : 9 - degree, false);
  const Curve3 curve = with_random_points(Curve3{knots}, knots, 1);
  const Surface surface = with_random_points(Surface{knots, across}, knots, across.count());
};
INSTANTIATE_TEST_SUITE_P(Kinds, AnySpline,
                         testing::Combine(testing::Range(1, max_degree + 1), testing::Bool(), testing::Bool()));

TEST_P(AnySpline, BasisIsAPartitionOfUnityThatReproducesLines) {
  for (const double t : {-1.0, 2.0, knots.values[degree + 4], parameter(), parameter(), parameter()}) {
    const int span = find_span(knots, t);
    const BasisValues values = basis_functions(knots, span, t);
    double line = 0;
    for (int i = 0; i <= degree; ++i) line += values[i] * greville(knots, span - degree + i);
    EXPECT_GE(std::ranges::min(values), 0);
    EXPECT_NEAR(std::accumulate(values.begin(), values.end(), 0.0), 1, 1e-14);
    EXPECT_NEAR(line, t, 1e-14);
  }
}

TEST_P(AnySpline, DerivativesAreThoseOfDifferences) {
  constexpr double h = 1e-6;
  const auto expect_slope = [](const Vec3& slope, const Vec3& before, const Vec3& after) {
    EXPECT_LT((slope - (after - before) / (2 * h)).norm(), 1e-5 * (1 + slope.norm() + after.norm()));
  };
  for (int order = 0; order < 3; ++order) {
    const Vec2 uv(parameter(), parameter()), du(h, 0), dv(0, h);
    expect_slope(evaluate(curve, uv.x(), order + 1), evaluate(curve, uv.x() - h, order),
                 evaluate(curve, uv.x() + h, order));
    expect_slope(evaluate(surface, uv, order + 1, 1), evaluate(surface, uv - du, order, 1),
                 evaluate(surface, uv + du, order, 1));
    expect_slope(evaluate(surface, uv, 1, order + 1), evaluate(surface, uv - dv, 1, order),
                 evaluate(surface, uv + dv, 1, order));
  }
}

TEST_P(AnySpline, EndsAreClampedOrJoinSmoothly) {
  if (!periodic) {
    EXPECT_LT((evaluate(curve, -5) - curve.points.front()).norm(), 1e-14);
    EXPECT_LT((evaluate(curve, 5) - curve.points.back()).norm(), 1e-14);
    return;
  }
  for (int order = 0; order < degree; ++order)
    EXPECT_TRUE(evaluate(curve, -1, order).isApprox(evaluate(curve, 2, order), 1e-9));
  EXPECT_LT((evaluate(curve, 0.3) - evaluate(curve, 0.3 - 6)).norm(), 1e-13);
}

TEST_P(AnySpline, TheFastEvaluatorAgreesWithThePlainOne) {
  const SurfaceEvaluator evaluator(surface);
  std::vector<double> us = breakpoints(knots);
  for (int i = 0; i < 50; ++i) us.push_back(between(-4, 5));
  for (const double u : us) {
    const Vec2 uv(u, between(-1.2, 2.2));
    const Tangents at = evaluator.tangents(uv);
    EXPECT_LT((at.point - evaluate(surface, uv)).norm(), 1e-11);
    EXPECT_LT((at.du - evaluate(surface, uv, 1, 0)).norm() + (at.dv - evaluate(surface, uv, 0, 1)).norm(), 1e-9);
  }
}

TEST_P(AnySpline, DerivativesOnAGridAgreeWithThePlainOnes) {
  const SurfaceEvaluator evaluator(surface);
  std::vector<double> vs(12);
  for (double& v : vs) v = between(evaluator.v()[0].start, evaluator.v()[evaluator.v().size() - 1].end);
  std::ranges::sort(vs);
  const GridDerivatives grid(evaluator, vs);
  std::vector<SecondDerivatives> row;
  for (int i = 0; i < 10; ++i) {
    const double u = parameter();
    grid.evaluate(u, row);
    ASSERT_EQ(row.size(), vs.size());
    for (std::size_t j = 0; j < vs.size(); ++j) {
      const auto error = [&](const Vec3& value, int by_u, int by_v) {
        return (value - evaluate(surface, {u, vs[j]}, by_u, by_v)).norm() / (1 + value.norm());
      };
      EXPECT_LT(error(row[j].point, 0, 0) + error(row[j].du, 1, 0) + error(row[j].dv, 0, 1), 1e-9);
      EXPECT_LT(error(row[j].duu, 2, 0) + error(row[j].duv, 1, 1) + error(row[j].dvv, 0, 2), 1e-8);
    }
  }
}

TEST_P(AnySpline, AChangeOfBasisKeepsEveryPoint) {
  const double added[] = {parameter(), parameter(), parameter()};
  EXPECT_EQ(insert_knots(curve, added).points.size(), curve.points.size() + 3);
  EXPECT_LT(largest_distance(curve, insert_knots(curve, added)), 1e-12);
  EXPECT_LT(largest_distance(surface, insert_knots(surface, added, {added, 2})), 1e-12);
  EXPECT_EQ(elevate_degree(curve, 7).knots.degree, 7);
  EXPECT_LT(largest_distance(curve, elevate_degree(curve, 7)), 1e-10);
  EXPECT_LT(largest_distance(surface, elevate_degree(surface, 7, 7)), 1e-10);
  EXPECT_LT(largest_distance(curve, subcurve(curve, -0.45, periodic ? 4.1 : 1.3)), 1e-12);
}

TEST_P(AnySpline, IsocurvesAndReversedCurvesLieWhereTheyShould) {
  const Vec2 uv(parameter(), parameter());
  EXPECT_LT((evaluate(isocurve(surface, 0, uv.y()), uv.x()) - evaluate(surface, uv)).norm(), 1e-13);
  EXPECT_LT((evaluate(isocurve(surface, 1, uv.x()), uv.y()) - evaluate(surface, uv)).norm(), 1e-13);
  EXPECT_LT((evaluate(reversed(subcurve(curve, -1, 2)), 1 - uv.x()) - evaluate(curve, uv.x())).norm(), 1e-12);
}

TEST_P(AnySpline, NoPointOfACurveIsNearerThanTheClosest) {
  std::vector<Vec3> dense;
  for (int i = 0; i <= 3000; ++i) dense.push_back(evaluate(curve, i / 1000.0 - 1));
  for (int i = 0; i < 30; ++i) {
    const Vec3 target = point();
    const CurveFoot foot = closest_point(curve, target);
    EXPECT_NEAR((evaluate(curve, foot.t) - target).norm(), foot.distance, 1e-14);
    for (const Vec3& other : dense) ASSERT_LE(foot.distance, (other - target).norm() + 1e-9);
  }
}

TEST(Nurbs, RationalArcsAreExactCircles) {
  const Curve2 arc = models::ellipse({1, 2}, {3, 3}, false)[0];
  for (double t = 0; t <= 1; t += 0.0625) {
    const Vec2 first = evaluate(arc, t, 1);
    EXPECT_NEAR((evaluate(arc, t) - Vec2(1, 2)).norm(), 3, 1e-14);
    EXPECT_NEAR(cross(first, evaluate(arc, t, 2)) / std::pow(first.norm(), 3), 1.0 / 3, 1e-13);
  }
}

TEST(FootPoint, IsSquareToTheSurfaceOrStopsAtItsEdge) {
  const Surface tube = models::tube(models::Tube::untrimmed).faces[0].surface;
  const SurfaceEvaluator evaluator(tube);
  const Tangents at = evaluator.tangents({0.02, 0.4});
  const FootPoint foot = evaluator.foot_point(at.point + 2 * at.normal(), {0.93, 0.55}, 50, 1e-14);
  EXPECT_LT((foot.uv - Vec2(0.02, 0.4)).norm(), 1e-6);
  EXPECT_NEAR(foot.distance, 2, 1e-10);
  const Vec3 beyond = evaluate(tube, {0.3, 1}) + Vec3(1, 0, 5);
  EXPECT_NEAR(evaluator.foot_point(beyond, {0.25, 0.8}).distance, closest_point(isocurve(tube, 0, 1), beyond).distance,
              1e-6);
}

TEST(Sides, CrossingASeamTwiceReturns) {
  const Vec2 uv(0.2, 0.7);
  for (int side = 0; side < 4; ++side) {
    EXPECT_TRUE(from_side_frame(side, to_side_frame(side, uv)).isApprox(uv));
    for (int other = 0; other < 4; ++other)
      EXPECT_TRUE(across_seam(other, side, across_seam(side, other, uv)).isApprox(uv));
  }
}

std::vector<Vec3> trefoil(int count, double turns) {
  std::vector<Vec3> points;
  for (int i = 0; i < count; ++i) {
    const double t = 2 * pi * turns * std::pow(1.0 * i / count, 1.3);
    points.emplace_back(1e6 + std::sin(t) + 2 * std::sin(2 * t), std::cos(t) - 2 * std::cos(2 * t), std::sin(3 * t));
  }
  return points;
}

TEST(FitCurve, MeetsItsToleranceAtEveryDegree) {
  for (int degree = 1; degree <= max_degree; ++degree) {
    for (const bool closed : {false, true}) {
      const std::vector<Vec3> points = trefoil(300, closed ? 1 : 0.8);
      const CurveFit<Vec3> fit = fit_curve(points, {.degree = degree, .closed = closed, .tolerance = 0.01});
      EXPECT_LE(fit.error, 0.01);
      EXPECT_EQ(fit.curve.knots.periodic, closed);
      EXPECT_LT(fit.curve.points.size(), degree == 1 ? 200 : 60);
      for (int i = 0; i < points.size(); i += 7)
        EXPECT_LE(closest_point(fit.curve, points[i]).distance, fit.error + 1e-9);
      EXPECT_TRUE(closed || (fit.curve.points.front() == points.front() && fit.curve.points.back() == points.back()));
    }
  }
}

TEST(FitCurve, CorrectsParametersOnAFixedNet) {
  std::vector<Vec2> parabola;
  for (int i = -20; i <= 20; ++i) parabola.emplace_back(i / 10.0, i * i / 100.0);
  const auto fit = [&](int corrections) {
    return fit_curve(parabola, {.degree = 2, .control_points = 3, .corrections = corrections});
  };
  EXPECT_EQ(fit(0).curve.points.size(), 3);
  EXPECT_GT(fit(0).error, 0.1);
  EXPECT_LT(fit(200).error, 1e-4);
}

TEST(FitCurve, CopesWithFewRepeatedOrNoisyPoints) {
  const std::vector<Vec2> few{{0, 0}, {0, 0}, {1, 1}, {2, 0}};
  EXPECT_LT(fit_curve(few, {.control_points = 12}).error, 1e-6);
  EXPECT_LT(fit_curve(few, {.closed = true, .tolerance = 1e-3}).error, 1e-3);
  std::vector<Vec2> zigzag;
  for (int i = 0; i < 50; ++i) zigzag.emplace_back(i, i % 2);
  EXPECT_LE(fit_curve(zigzag, {.tolerance = 1e-4}).error, 1e-4);
  EXPECT_GT(fit_curve(zigzag, {.tolerance = 1e-300}).error, 1e-300);
  EXPECT_THROW(fit_curve(std::vector<Vec2>(5, {1, 1}), {.tolerance = 1}), InputError);
  EXPECT_THROW(fit_curve(few, {}), InputError);
}

TEST(Interpolation, WithTheSlopesOfItsEndsACubicIsReproduced) {
  const auto cubic = [](double t) { return Vec2(t * t * t - t, 2 * t * t); };
  const Curve2 curve = interpolate<Vec2>({0, 0.3, 1}, {cubic(0), cubic(0.3), cubic(1)}, Vec2(-1, 0), Vec2(2, 4));
  for (const double t : {0.1, 0.5, 0.9}) EXPECT_LT((evaluate(curve, t) - cubic(t)).norm(), 1e-14);
}

TEST(Interpolation, ACourseLeavesItsEndsTowardTheNextPointsHoweverItZigzags) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> turn(-2, 2), step(0.1, 1);
  for (int trial = 0; trial < 200; ++trial) {
    std::vector<Vec3> points{Vec3::Zero()};
    double heading = 0, length = 0;
    while (points.size() < 8) {
      const double size = step(random);
      heading += turn(random);
      length += size;
      points.emplace_back(points.back() + size * Vec3(std::cos(heading), std::sin(heading), 0));
    }
    const Curve3 course = interpolate_course(points);
    EXPECT_LT((evaluate(course, 1) - points[7]).norm(), 1e-12);
    EXPECT_GT(evaluate(course, 0, 1).dot(points[1].normalized()), 0.49 * length);
    EXPECT_GT(evaluate(course, 1, 1).dot((points[7] - points[6]).normalized()), 0.49 * length);
  }
}

}  // namespace
}  // namespace nurbify
