#include <gtest/gtest.h>

#include "analytic/curves.h"
#include "analytic/fit_surface.h"
#include "analytic/intersect.h"
#include "analytic/offset_batch.h"
#include "core/random.h"
#include "core/vector_code.h"

namespace nurbify {
namespace {

ExactSurface example_of(SurfaceType type, bool hollow = false) {
  const Vec3 axis = Vec3(2, -3, 6) / 7;
  return {type,
          {0.1, 0.2, -0.3},
          axis,
          perpendicular_to(axis),
          type == SurfaceType::plane ? 0 : 0.5,
          type == SurfaceType::torus ? 0.2 : 0,
          type == SurfaceType::cone ? 0.4 : 0,
          hollow && type != SurfaceType::plane};
}

Vec2 random_place(int i) { return {2 * random_unit(i, 1), random_unit(i, 2) - 0.5}; }

class EachType : public testing::TestWithParam<SurfaceType> {};

TEST_P(EachType, OffsetsFollowTheOuterNormal) {
  for (int i = 0; i < 40; ++i) {
    const ExactSurface surface = example_of(GetParam(), i % 2 == 1);
    const Tangents at = tangents_at(surface, random_place(i));
    const Offset offset = offset_from(surface, at.point + 0.03 * at.normal());
    EXPECT_NEAR(offset.distance, 0.03, 1e-12);
    EXPECT_LT((offset.normal - at.normal()).norm(), 1e-12);
    EXPECT_LT((parameters_of(surface, at.point + 0.03 * at.normal()) - random_place(i)).norm(), 1e-12);
  }
}

TEST_P(EachType, BatchesAgreeWithSinglePointsInBothKindsOfCode) {
  const bool enabled = vector_code_enabled;
  for (int count = 1; count < 40; ++count) {
    vector_code_enabled = enabled && count % 3 > 0;
    const ExactSurface surface = example_of(GetParam(), count % 2 == 1);
    std::vector<Vec3> points(count);
    for (int i = 0; i < count; ++i) points[i] = Vec3(random_unit(i, 1), random_unit(i, 2), random_unit(i, 3) - 0.5);
    OffsetBatch batch(surface);
    EXPECT_EQ(batch.measure(std::span<const Vec3>(points)).size(), std::min<std::size_t>(count, OffsetBatch::most));
    for (std::size_t i = 0; i < batch.count; ++i) {
      const Offset single = offset_from(surface, points[i]);
      EXPECT_NEAR(batch.distance[i], single.distance, 1e-14);
      for (int k = 0; k < 3; ++k) EXPECT_NEAR(batch.normal(k, i), single.normal[k], 1e-13);
    }
    ChangeMatrix information = ChangeMatrix::Zero();
    for (const Vec3& point : points)
      information += gradient_of(surface, point) * gradient_of(surface, point).transpose();
    EXPECT_LT((information_of(surface, points) - information).norm(), 1e-12);
  }
  vector_code_enabled = enabled;
}

TEST_P(EachType, ABatchIsFiniteOnTheAxisAndAmidTheTube) {
  ExactSurface surface = example_of(GetParam());
  surface.origin = Vec3::Zero(), surface.axis = Vec3::UnitZ(), surface.reference = Vec3::UnitX();
  for (const Vec3& point : {Vec3(0, 0, 0), Vec3(0, 0, 1), Vec3(surface.radius, 0, 0)}) {
    EXPECT_NEAR(largest_distance(surface, {&point, 1}), distance_to(surface, point), 1e-14);
    EXPECT_TRUE(gradient_of(surface, point).allFinite());
  }
}

TEST_P(EachType, GradientsAgreeWithDifferences) {
  const ExactSurface surface = example_of(GetParam());
  const Vec3 point = point_at(surface, {0.7, 0.3}) + Vec3(0.01, 0.02, 0);
  const Change gradient = gradient_of(surface, point);
  for (int k = 0; k < Change::RowsAtCompileTime; ++k) {
    const auto distance = [&](double step) {
      return offset_from(changed(surface, step * Change::Unit(k)), point).distance;
    };
    EXPECT_NEAR(gradient[k], is_free(surface.type, k) * (distance(1e-6) - distance(-1e-6)) / 2e-6, 1e-7) << k;
  }
}

TEST_P(EachType, AFitFindsTheSurfaceFromNearby) {
  const ExactSurface truth = example_of(GetParam());
  std::vector<Vec3> points;
  points.reserve(50);
  for (int i = 0; i < 50; ++i) points.push_back(point_at(truth, random_place(i)));
  const ExactSurface fitted = fit_surface(changed(truth, Change::Constant(0.02)), points);
  EXPECT_LT(distance_to(fitted, point_at(truth, {4, 0.9})), 1e-8);
}

INSTANTIATE_TEST_SUITE_P(Analytic, EachType,
                         testing::Values(SurfaceType::plane, SurfaceType::cylinder, SurfaceType::cone,
                                         SurfaceType::sphere, SurfaceType::torus));

const ExactSurface upright{.type = SurfaceType::cylinder, .radius = 1};

int ellipses_on_both(const ExactSurface& a, const ExactSurface& b, const Vec3& near) {
  int count = 0;
  for (const EdgeCurve& curve : closed_forms(a, b, common_point({&a, &b}, near))) {
    double farthest = 0;
    for (int t = 0; t < 7; ++t)
      farthest = std::max(farthest, distance_to(a, point_at(curve, t)) + distance_to(b, point_at(curve, t)));
    count += curve.type == CurveType::ellipse && farthest < 1e-10;
  }
  return count;
}

TEST(Intersections, ASlantedPlaneCutsAConeInAnEllipse) {
  const ExactSurface cone{.type = SurfaceType::cone, .radius = 1, .half_angle = 0.3};
  EXPECT_EQ(ellipses_on_both(cone, {.axis = Vec3(0.6, 0, 0.8), .reference = Vec3::UnitY()}, {0, 1, 0}), 1);
}

TEST(Intersections, EqualBoresCrossInTwoEllipsesAndTouchBetweenThem) {
  const ExactSurface across{.type = SurfaceType::cylinder, .axis = Vec3::UnitY(), .radius = 1};
  EXPECT_EQ(ellipses_on_both(upright, across, {0.1, 1, 1}), 2);
  EXPECT_LT(
      (touching_point(upright, across, {1, 0.05, -0.02}, 0.2, 1e-9).value_or(Vec3::Zero()) - Vec3::UnitX()).norm(),
      1e-9);
}

TEST(Intersections, ContactsAreFoundByTheirNormals) {
  const ExactSurface side{.origin = {1, 0, 0}, .axis = Vec3::UnitX(), .reference = Vec3::UnitY()}, floor;
  EXPECT_LT((contact_point(upright, side, {1, 0.1, 2}, Vec3::UnitZ()) - Vec3(1, 0, 2)).norm(), 1e-9);
  EXPECT_LT((grazing_point(upright, floor, side, {1, 0.1, 0}) - Vec3::UnitX()).norm(), 1e-9);
}

}  // namespace
}  // namespace nurbify
