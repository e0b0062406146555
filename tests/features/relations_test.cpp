#include <gtest/gtest.h>

#include "core/random.h"
#include "features/find_relations.h"
#include "features/refit.h"
#include "features/scanned/choose_surface.h"

namespace nurbify {
namespace {

constexpr double test_noise = 1e-4;

Region region_on(ExactSurface surface) {
  surface.axis.normalize();
  surface.reference = perpendicular_to(surface.axis);
  Region region{surface, {}, test_noise};
  for (int i = 0; i < 60; ++i)
    region.support.push_back(
        point_at(surface, {(is_plane(surface) ? 0.4 : 6) * random_unit(i, 1), 0.4 * random_unit(i, 2)}));
  return region;
}

std::vector<Region> related(std::vector<Region> regions) {
  refit_under(find_relations({}, regions, {}, 0), regions);
  return regions;
}

TEST(Relations, WhatTheNoiseExplainsIsMadeExact) {
  const Vec3 up(0.3, 0.4, 0.8);
  const std::vector<Region> regions =
      related({region_on({.axis = up}), region_on({.axis = perpendicular_to(up.normalized()) + 2e-4 * up}),
               region_on({.type = SurfaceType::cylinder, .axis = up + Vec3(2e-4, 0, 0), .radius = 0.1}),
               region_on({.type = SurfaceType::cylinder, .origin = {0.5, 0, 0}, .axis = up, .radius = 0.10005})});
  EXPECT_NEAR(regions[0].surface.axis.dot(regions[1].surface.axis), 0, 1e-11);
  EXPECT_NEAR(regions[0].surface.axis.cross(regions[2].surface.axis).norm(), 0, 1e-14);
  EXPECT_EQ(regions[2].surface.radius, regions[3].surface.radius);
  EXPECT_NEAR(regions[2].surface.radius, 0.1, 5e-5);
}

TEST(Relations, HalfADegreeOfDraftStays) {
  const std::vector<Region> regions = related({region_on({}), region_on({.axis = {1, 0, std::tan(radians(0.5))}})});
  EXPECT_NEAR(angle_between(regions[0].surface.axis, regions[1].surface.axis), radians(89.5), 1e-9);
}

std::vector<Vec3> centres_of_scanned_holes(const std::vector<Vec3>& centres, double first_radius) {
  std::vector<Region> regions;
  for (int i = 0; i < centres.size(); ++i) {
    const Vec3 error = test_noise * Vec3(random_unit(i, 3) - 0.5, random_unit(i, 4) - 0.5, 0);
    regions.push_back(region_on(
        {.type = SurfaceType::cylinder, .origin = centres[i] + error, .radius = i == 0 ? first_radius : 0.02}));
  }
  refit_under(find_relations({}, regions, {}, 0.01), regions);
  std::vector<Vec3> found;
  for (const Region& region : regions) found.push_back(off_axis(regions[0].surface, region.surface.origin));
  return found;
}

TEST(Relations, HolesOnABoltCircleAreEvenlySpacedRoundTheirHub) {
  std::vector<Vec3> centres{Vec3::Zero()};
  for (int k = 0; k < 5; ++k)
    centres.emplace_back(0.3 * std::cos(0.2 + 2 * pi * k / 5), 0.3 * std::sin(0.2 + 2 * pi * k / 5), 0);
  const std::vector<Vec3> found = centres_of_scanned_holes(centres, 0.1);
  for (int k = 2; k <= 5; ++k) {
    EXPECT_NEAR(found[k].norm(), found[1].norm(), 1e-11);
    EXPECT_NEAR(angle_between(found[k - 1], found[k]), 2 * pi / 5, 1e-10);
  }
}

TEST(Relations, HolesInARowAreEvenlySpacedButForOneThatIsNot) {
  const std::vector<Vec3> found =
      centres_of_scanned_holes({{0, 0, 0}, {0.1, 0.05, 0}, {0.2, 0.1, 0}, {0.3, 0.15, 0}, {0.402, 0.2, 0}}, 0.02);
  for (const int k : {2, 3}) EXPECT_LT((found[k] - k * found[1]).norm(), 1e-11);
  EXPECT_NEAR((found[4] - 4 * found[1]).norm(), 0.002, 3 * test_noise);
}

TEST(Relations, OneThatWouldDragASurfaceOffItsPointsIsTakenBack) {
  std::vector<Region> regions{region_on({.type = SurfaceType::cylinder, .radius = 0.1}),
                              region_on({.type = SurfaceType::cylinder, .radius = 0.11})};
  refit_under({{Relation::equal_size, {0, 1}}}, regions);
  EXPECT_NEAR(regions[1].surface.radius - regions[0].surface.radius, 0.01, 1e-12);
}

TEST(Relations, AnInnocentOneIsKeptThoughItWasTheLessLikely) {
  std::vector<Region> regions{region_on({.type = SurfaceType::cylinder, .radius = 0.1}),
                              region_on({.type = SurfaceType::cylinder, .radius = 0.11}),
                              region_on({.axis = {2e-4, 0, 1}})};
  refit_under({{.kind = Relation::equal_size, .members = {0, 1}, .surprise = 0.1},
               {.kind = Relation::parallel, .members = {0, 2}, .surprise = 1}},
              regions);
  EXPECT_NEAR(regions[1].surface.radius - regions[0].surface.radius, 0.01, 1e-6);
  EXPECT_EQ(regions[0].surface.axis, regions[2].surface.axis);
}

TEST(Relations, ATorusWhoseRingTheyCloseIsABall) {
  std::vector<Region> regions{region_on({.type = SurfaceType::torus, .radius = 1e-5, .minor_radius = 0.1}),
                              region_on({.type = SurfaceType::torus, .radius = -2e-5, .minor_radius = 0.1})};
  refit_under({{Relation::equal_ring, {0, 1}}}, regions);
  EXPECT_EQ(regions[0].surface.type, SurfaceType::sphere);
  EXPECT_NEAR(regions[0].surface.radius, 0.1, 1e-4);
}

TEST(ChooseSurface, NoisySamplesGetTheirOwnType) {
  for (const SurfaceType type :
       {SurfaceType::plane, SurfaceType::cylinder, SurfaceType::cone, SurfaceType::sphere, SurfaceType::torus}) {
    const ExactSurface truth{.type = type,
                             .radius = 0.2,
                             .minor_radius = type == SurfaceType::torus ? 0.05 : 0,
                             .half_angle = type == SurfaceType::cone ? 0.3 : 0};
    std::vector<ScanSample> samples;
    for (int i = 0; i < 200; ++i) {
      const auto random = [&](int stream) { return 2 * random_unit(i, stream) - 1; };
      const Tangents at = tangents_at(truth, {0.7 * random(1), (is_angle(truth, 1) ? 0.7 : 0.1) * random(2)});
      samples.push_back({at.point + 1.7 * test_noise * random(3) * at.normal(),
                         (at.normal() + 0.03 * Vec3(random(4), random(5), random(6))).normalized(), 0.03F, 0.003F});
    }
    const Choice choice = choose_surface(samples, std::nullopt, {test_noise, 1e-3});
    EXPECT_EQ(choice.surface.type, type);
    EXPECT_NEAR(choice.rms, test_noise, 0.2 * test_noise);
  }
}

TEST(Relations, TheSurerRegionPrevailsAlsoBesideAFreeFormOne) {
  std::vector<Region> regions{
      region_on({}), region_on({.origin = {0, 0, 1}, .axis = {1e-3, 0, 1}}), {.free_form = true}};
  regions[1].noise *= 30;
  refit_under({{Relation::parallel, {0, 1}}}, regions, 1);
  EXPECT_EQ(regions[0].surface.axis, regions[1].surface.axis);
  EXPECT_LT(angle_between(regions[0].surface.axis, Vec3::UnitZ()), 1e-5);
}

TEST(Relations, ABoreThatIsGivenASizeKeepsItsAxis) {
  std::vector<Region> regions{region_on({.type = SurfaceType::cylinder, .radius = 0.1})};
  std::erase_if(regions[0].support, [](const Vec3& point) { return point.x() < -0.05; });
  refit_under({{.kind = Relation::size, .members = {0}, .value = 0.101}}, regions, 0.002);
  EXPECT_NEAR(regions[0].surface.radius, 0.101, 1e-12);
  EXPECT_LT(regions[0].surface.origin.head<2>().norm(), 1e-12);
}

}  // namespace
}  // namespace nurbify
