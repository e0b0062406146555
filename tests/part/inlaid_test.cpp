#include "brep/brep.h"
#include "mesh/mesh.h"
#include "part/networks/fair_outline.h"
#include "part/types.h"
#include "pipeline/checks.h"
#include "support/shapes.h"

namespace nurbify {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;

double smooth_max(double a, double b, double reach) {
  const double overlap = std::max(0.0, reach - std::abs(a - b));
  return std::max(a, b) + square(overlap) / (4 * reach);
}

// The scan of a lumpy ring, bored to a radius of 47.04 and faced at a height of -13, with round edges.
Scan casting(const shapes::Keep& keep = {}, double roundness = 2) {
  const auto shape = [=](double u, double v) {
    const double angle = 2 * pi * u, turn = 2 * pi * v;
    const double tube =
        20 + (1 + std::cos(turn - 0.8)) * (1.2 * std::sin(5 * angle) + 0.8 * std::cos(3 * angle + 2 * turn));
    const double radius = smooth_max(58 + tube * std::cos(turn), 47.04, roundness);
    return Vec3(radius * std::cos(angle), radius * std::sin(angle), smooth_max(tube * std::sin(turn), -13, roundness));
  };
  return shapes::noisy(shapes::mesh(shape, {150, 56, true, true}, keep), 0.02);
}

bool is_inlaid(const FitResult& result) {
  return std::ranges::any_of(result.attempts,
                             [](const auto& attempt) { return attempt.method == "inlaid part" && attempt.kept; });
}

void expect_tangent_everywhere(const Model& model) {
  const Brep brep = to_brep(model);
  for (const Brep::Edge& edge : brep.edges) {
    const auto normal = [&](const Brep::Use& use, double share) {
      const Knots& range = brep.range_of(edge);
      const Vec2 uv = evaluate(brep[use].curve, std::lerp(range.start(), range.end(), share));
      return Vec3(
          evaluate(brep.faces[use.face].spline, uv, 1, 0).cross(evaluate(brep.faces[use.face].spline, uv, 0, 1)));
    };
    const bool is_seam = !brep.faces[edge.first.face].exact && !brep.faces[edge.second.face].exact;
    for (const double share : {0.07, 0.5, 0.81})
      EXPECT_LT(angle_between(normal(edge.first, share), normal(edge.second, share)), is_seam ? 1e-7 : radians(0.5));
  }
}

TEST(InlaidPart, ACastingKeepsItsBoreAndItsSeatInOneSmoothSolid) {
  const Scan scan = casting();
  const FitResult result = fit(scan);
  ASSERT_TRUE(is_inlaid(result));
  EXPECT_TRUE(result.tolerance_met);
  EXPECT_EQ(types_in(result), (TypeCounts{1, 1}));
  EXPECT_THAT(radii_in(result), ElementsAre(DoubleNear(47.04, 0.02)));
  for (const Feature& feature : result.features) EXPECT_NEAR(std::abs(feature.axis.z()), 1, 1e-12);
  expect_tangent_everywhere(result.model);
  const ImportedModel model = exported(result);
  EXPECT_TRUE(model.valid());
  EXPECT_EQ(model.euler_number(), 0);
  EXPECT_LT(model.edge_tolerance(), 0.05 * result.tolerance);
  EXPECT_NEAR(model.volume() / signed_volume(scan), 1, 0.005);
  EXPECT_TRUE(model.cut_with_box({Vec3(-100, -100, -30), Vec3(7, 11, 30)}).valid);
}

TEST(InlaidPart, ItsNetworkDoesNotCrimpBesideATightEdge) {
  const FitResult result = fit(casting({}, 0.05));
  ASSERT_TRUE(is_inlaid(result));
  EXPECT_TRUE(result.tolerance_met);
  EXPECT_GT(result.least_radius, result.tolerance);
  expect_tangent_everywhere(result.model);
}

TEST(InlaidPart, AWindowThatTheScannerMissedStaysOpen) {
  const auto is_seen = [](double u, double v) { return u < 0.1 || u > 0.3 || v < 0.1 || v > 0.5; };
  const FitResult result = fit(casting(is_seen));
  ASSERT_TRUE(is_inlaid(result));
  EXPECT_TRUE(result.tolerance_met);
  EXPECT_THAT(radii_in(result), ElementsAre(DoubleNear(47.04, 0.02)));
  const ImportedModel model = exported(result);
  EXPECT_TRUE(model.valid());
  EXPECT_EQ(model.euler_number(), -1);
}

TEST(InlaidPart, ItsSizesAreRoundedBeforeTheNetworksArePinned) {
  const FitResult result = fit(casting(), {.round = 0.5});
  ASSERT_TRUE(is_inlaid(result));
  EXPECT_THAT(radii_in(result), ElementsAre(DoubleNear(47, 1e-9)));
  ASSERT_EQ(result.roundings.size(), 1);
  EXPECT_EQ(result.model.faces[result.roundings[0].faces.at(0)].exact.value_or(ExactSurface()).type,
            SurfaceType::cylinder);
  EXPECT_LT(exported(result).edge_tolerance(), 0.05 * result.tolerance);
}

Scan pebble(double floor) {
  Scan scan = shapes::sphere(1, 6);
  for (Vec3& point : scan.points) {
    point = point.cwiseProduct(Vec3(30, 22, 40)) *
            (1 + 0.08 * std::sin(4 * point.x() + 1) * std::cos(3 * point.y() + 2 * point.z()));
    point.z() = smooth_max(point.z(), floor, 1);
  }
  return shapes::noisy(scan, 0.005);
}

TEST(InlaidPart, ASawnEndIsOnePlaneAndAnUncutBodyHasNone) {
  const FitResult sawn = fit(pebble(-28));
  EXPECT_TRUE(sawn.tolerance_met);
  ASSERT_EQ(types_in(sawn), (TypeCounts{1}));
  EXPECT_NEAR(sawn.features[0].origin.z(), -28, 0.01);
  EXPECT_TRUE(exported(sawn).valid());
  EXPECT_EQ(types_in(fit(pebble(-99))), TypeCounts{});
}

TEST(FairOutline, AStaircaseRoundACircleBecomesNearlyThatCircle) {
  constexpr double radius = 15;
  std::vector<Vec3> stairs;
  for (int k = 0; k < 2000; ++k) {
    const Vec3 point(std::round(radius * std::cos(2 * pi * k / 2000)), std::round(radius * std::sin(2 * pi * k / 2000)),
                     0.1);
    if (stairs.empty() || (point != stairs.back() && point != stairs.front())) stairs.push_back(point);
  }
  const std::vector<OutlinePoint> outline = fair_outline({}, stairs);
  ASSERT_FALSE(outline.empty());
  for (const auto& [point, inward] : outline) {
    EXPECT_EQ(point.z(), 0);
    EXPECT_NEAR(point.norm(), radius - 0.15, 0.35);
    EXPECT_LT(angle_between(inward, -point), radians(12));
  }
}

}  // namespace
}  // namespace nurbify
