// Telling an edge that a scanner has blunted from one that the model has made up.
#include "part/patches/lost_detail.h"

#include <gtest/gtest.h>

#include "spline/knots.h"
#include "support/models.h"

namespace nurbify {
namespace {

// From an edge along y: its flanks run down to either side, by the share v of their width.
using Flank = std::function<Vec2(double v)>;

Flank straight(double side, double half_angle) {
  return [=](double v) { return Vec2(10 * v * side * std::sin(half_angle), -10 * v * std::cos(half_angle)); };
}

Model edge_between(const Flank& left, const Flank& right) {
  const auto face = [](const Flank& flank, bool backward) {
    const auto shape = [&](double u, double v) {
      return Vec3(flank(v).x(), 20 * (backward ? 1 - u : u), flank(v).y());
    };
    return Face{models::surface_near(shape, uniform_knots(3, 1), uniform_knots(3, 24))};
  };
  return {{face(left, false), face(right, true)}, {{{0, 0}, {1, 0}, true}}};
}

// The scanner has cut off the last `lost` of each flank.
LabelledMesh scan_of_wedge(double half_angle, double lost) {
  const auto wedge = [&](double u, double v) {
    const double across = 2 * v - 1;
    const Vec2 section = straight(across < 0 ? 1 : -1, half_angle)(std::lerp(lost / 10, 1, std::abs(across)));
    return Vec3(across == 0 ? 0 : section.x(), 20 * u, section.y());
  };
  LabelledMesh labelled{.mesh = shapes::mesh(wedge, {.u = 20, .v = 20}), .blur = 2.5, .tolerance = 0.3};
  labelled.regions.list = {{.free_form = true}};
  labelled.regions.of_triangle.assign(labelled.mesh.triangles.size(), 0);
  return labelled;
}

TEST(LostDetail, AnAcuteEdgeMayStandFarOffItsScan) {
  const double half_angle = radians(20);
  const Model wedge = edge_between(straight(-1, half_angle), straight(1, half_angle));
  EXPECT_TRUE(find_lost_detail(scan_of_wedge(half_angle, 1.1), wedge).empty());
}

TEST(LostDetail, ALipOnASquareEdgeMayNot) {
  const double half_angle = radians(45);
  const LabelledMesh scan = scan_of_wedge(half_angle, 0.2);
  const Flank left = straight(-1, half_angle), right = straight(1, half_angle);
  EXPECT_TRUE(find_lost_detail(scan, edge_between(left, right)).empty());

  const auto drawn_out = [](const Flank& flank) {
    return [=](double v) { return Vec2(flank(v) + Vec2(0, std::exp(-v / 0.04))); };
  };
  const std::vector<Fault> faults = find_lost_detail(scan, edge_between(drawn_out(left), drawn_out(right)));
  ASSERT_EQ(faults.size(), 1);
  for (const Vec3& place : faults[0].places) EXPECT_LT(std::hypot(place.x(), place.z()), 1.5);
}

}  // namespace
}  // namespace nurbify
