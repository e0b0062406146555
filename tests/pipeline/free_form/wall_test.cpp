#include "brep/checks/folds.h"
#include "brep/trim_loops.h"
#include "mesh/mesh.h"
#include "part/types.h"
#include "pipeline/checks.h"
#include "support/models.h"
#include "support/turned.h"
#include "wall/close_wall.h"
#include "wall/offset_cloud.h"

namespace nurbify {
namespace {

using testing::Contains;
using testing::HasSubstr;

// The solid holds the mesh, and the mesh moved along its normals.
void expect_wall(const Scan& mesh, double thickness, int euler_number, FitOptions options = {}) {
  options.thicken = thickness;
  const FitResult result = fit(mesh, options);
  EXPECT_TRUE(result.tolerance_met);
  const ImportedModel model = exported(result);
  EXPECT_TRUE(model.valid());
  EXPECT_EQ(model.solids(), 1);
  EXPECT_EQ(model.euler_number(), euler_number);
  EXPECT_NEAR(model.volume() / (std::abs(thickness) * surface_area(mesh)), 1, 0.15);
  Scan far{mesh.points};
  const std::vector<Vec3> normals = vertex_normals(mesh);
  for (std::size_t i = 0; i < normals.size(); ++i) far.points[i] += thickness * normals[i];
  EXPECT_TRUE(compare(far, result.model, {.tolerance = Length{2 * result.tolerance}}).tolerance_met);
}

TEST(Wall, ASheetGetsOneOnEitherSideWithARimRoundItsHole) {
  const Scan sheet =
      shapes::mesh(shapes::sheet, {80, 50}, [](double u, double v) { return std::hypot(u - 0.5, v - 0.5) > 0.15; });
  for (const double thickness : {2, -2}) expect_wall(sheet, thickness, 0);
}

TEST(Wall, ARimGoesRoundAHairpinInTheTrimWithoutAFold) {
  const Knots line = knots_from_breaks(1, {0, 1});
  const Vec2 left(0.4, 0.1), right(0.6, 0.1);
  const Curve2 hairpin{knots_from_breaks(3, {0, 1}), {right, {0.41, 0.9}, {0.59, 0.9}, left}};
  const auto level = [&](double z) {
    return Model{
        {Face{{line, line, {{0, 0, z}, {0, 9, z}, {9, 0, z}, {9, 9, z}}}, {{straight_line(left, right), hairpin}}}}};
  };
  const Brep wall = to_brep(close_wall(level(0), level(1), true, 1e-7));
  EXPECT_TRUE(wall.shells.at(0).closed);
  EXPECT_TRUE(find_folds(wall).empty());
}

TEST(Wall, OneAsThinAsTheToleranceIsStillEven) {
  const Scan sheet = shapes::mesh(shapes::sheet, {80, 50});
  expect_wall(sheet, 0.5, 2, {.tolerance = Length{0.5}});
}

TEST(Wall, TheFarSideRunsOnUnderTrimsThatLeaveTheFittedSquare) {
  const FitResult result = fit(shapes::mesh(shapes::sheet, {80, 50}), {.tolerance = Length{2}, .thicken = 3});
  const Box2 near = domain_of(result.model.faces[0].surface), far = domain_of(result.model.faces[1].surface);
  ASSERT_GT(near.sizes().maxCoeff(), 1);
  EXPECT_LT((far.min() - near.min()).norm() + (far.max() - near.max()).norm(), 1e-3);
  for (const Face& face : result.model.faces) EXPECT_LT(face.surface.points.size(), 2000);
}

TEST(Wall, ATubeBecomesASleeve) { expect_wall(shapes::mesh(shapes::vase, {80, 60, true}), 2, 0); }

TEST(Wall, AThinOneKeepsItsThicknessAtTheSlantingRimsOfABentTube) {
  const auto elbow = [](double u, double v) {
    const double radius = 75 + 13 * std::cos(2 * pi * u), bend = 1.3 * v;
    return Vec3(radius * std::cos(bend), -10 * std::sin(2 * pi * u), radius * std::sin(bend));
  };
  const FitResult result = fit(shapes::mesh(elbow, {100, 150, true}), {.thicken = 0.5});
  const Model near{{result.model.faces[0]}}, far{{result.model.faces[1]}};
  for (const double distance : compare(Scan{tessellate(far, 0.01).points}, near).signed_distances)
    ASSERT_NEAR(std::abs(distance), 0.5, 0.1);
}

TEST(Wall, AnOpenNetworkGetsOne) {
  expect_wall(shapes::mesh(shapes::sheet, {80, 50}), 1, 2, {.shape = Shape::network});
}

TEST(Wall, AClosedBodyBecomesHollow) { expect_wall(shapes::egg(4), -1.5, 4); }

TEST(Wall, APartKeepsExactFacesOnBothSides) {
  const FitResult result = fit(turned({{0, 0}, {10, 0}, {10, 30}, {0, 30}}, 48), {.thicken = -2});
  EXPECT_EQ(types_in(result), (TypeCounts{4, 2}));
  EXPECT_NEAR(exported(result).volume(), pi * (100 * 30 - 64 * 26), 1e-2);
}

TEST(Wall, TheFarSideIsRoundedOverInATightHollow) {
  const auto gutter = [](double u, double v) {
    return Vec3(80 * u, 50 * v, -6 * std::exp(-square((80 * u - 40) / 6)));
  };
  const FitResult result = fit(shapes::mesh(gutter, {160, 30}), {.thicken = 5});
  EXPECT_THAT(result.warnings, Contains(HasSubstr("rounded over at")));
  EXPECT_TRUE(exported(result).valid());
}

TEST(Wall, OneThatCannotBeNamesAThicknessThatCan) {
  try {
    fit(shapes::egg(4), {.thicken = -30});
    FAIL();
  } catch (const ModelError& error) {
    const std::string message = error.what();
    const double largest = std::stod(message.substr(message.rfind(' ')));
    EXPECT_THAT(largest, testing::AllOf(testing::Gt(-20), testing::Lt(-10))) << message;
    EXPECT_TRUE(exported(fit(shapes::egg(4), {.thicken = largest})).valid());
  }
}

TEST(Wall, ACloudIsToldWhichSideIsOuter) {
  EXPECT_THAT(fit(shapes::cloud(shapes::sheet, 8000), {.thicken = 1}).warnings, Contains(HasSubstr("outer side")));
  expect_refusal(shapes::egg(4), {.thicken = 0}, "--thicken");
}

TEST(Wall, TheFarSideOfATightRimHasNoGapInItsPoints) {
  const Model lens = models::transformed(models::ball(1), Eigen::Affine3d(Eigen::Scaling(1.0, 1.0, 0.05)));
  const std::vector<Vec3> points = offset_cloud(to_brep(lens), 0.2, 1e-3).points.points;
  // The far side is a disc whose rim is nearly half a torus, with a third of its area.
  const double radius = bounding_box(points).max().x() - 0.2;
  const auto on_rim = std::ranges::count_if(points, [&](const Vec3& point) { return point.head<2>().norm() > radius; });
  EXPECT_GT(on_rim, 0.25 * std::ssize(points));
}

TEST(Wall, NoPointOfTheFarSidePassesThroughAThinPlate) {
  const FitResult plate = fit(turned({{0, 0}, {10, 0}, {10, 0.01}, {3, 0.01}, {3, 4}, {0, 4}}, 60));
  const std::vector<Vec3> points = offset_cloud(to_brep(plate.model), -1, 0.1).points.points;
  ASSERT_FALSE(points.empty());
  for (const Vec3& point : points) ASSERT_LT(point.head<2>().norm(), 3);
}

}  // namespace
}  // namespace nurbify
