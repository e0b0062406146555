// Models on their own axes.
#include "pipeline/own_frame.h"

#include "brep/move_face.h"
#include "pipeline/checks.h"
#include "scan/motion.h"
#include "scan/principal_axes.h"
#include "support/drawn.h"
#include "support/parts.h"

namespace nurbify {
namespace {

Model in_pose(Model model, const Eigen::Affine3d& pose) {
  for (Face& face : model.faces) move_face(face, {.shift = pose.translation(), .turn = pose.linear()});
  return model;
}

Box3 bounds_in_own_frame(const Model& model) {
  const OwnFrame frame = own_frame(model);
  Box3 box;
  for (const Vec3& point : tessellate(model, 0.001).points) box.extend(frame.axes * (point - frame.origin));
  return box;
}

void expect_bounds_in_any_pose(Model model, const Vec3& low, const Vec3& high) {
  for (unsigned seed = 1; seed <= 6; ++seed) {
    std::rotate(model.faces.begin(), model.faces.begin() + 1, model.faces.end());
    const Box3 box = bounds_in_own_frame(in_pose(model, shapes::random_motion(seed)));
    EXPECT_LT((box.min() - low).norm() + (box.max() - high).norm(), 0.01)
        << box.min().transpose() << " to " << box.max().transpose();
  }
}

TEST(OwnFrame, HasItsOriginWhereTheMainAxisMeetsTheMainPlane) {
  expect_bounds_in_any_pose(drawn::drilled_block(), {-14, -12, 0}, {16, 28, 20});
  expect_bounds_in_any_pose(drawn::cone(), {-10, -10, 0}, {10, 10, 24});
}

TEST(OwnFrame, HasItsOriginAtACornerIfThereIsNoAxis) {
  expect_bounds_in_any_pose(drawn::block_with_t_junctions(), {0, 0, 0}, {30, 40, 20});
}

TEST(OwnFrame, HasItsOriginAtTheCentreIfThereIsNoPlane) {
  expect_bounds_in_any_pose(drawn::torus(20, 5), {-25, -25, -5}, {25, 25, 5});
  expect_bounds_in_any_pose(drawn::sphere(7), {-7, -7, -7}, {7, 7, 7});
}

TEST(Align, PutsAPartExactlyOnTheAxesAndKeepsItsDeviations) {
  const Scan scan = shapes::transformed(tessellate(drawn::drilled_block(), 0.01), shapes::random_motion(3));
  const FitResult plain = fit(scan), result = fit(scan, {.align = true});
  ASSERT_EQ(result.features.size(), 7);
  for (const Feature& feature : result.features) {
    EXPECT_EQ(feature.axis.cwiseAbs().maxCoeff(), 1);
    EXPECT_EQ(feature.axis.cwiseAbs().sum(), 1);
    EXPECT_EQ(feature.axis, result.model.faces[feature.face].exact->axis);
    if (feature.type != SurfaceType::cylinder) continue;
    EXPECT_EQ(feature.origin.head<2>(), Vec2::Zero());
  }
  EXPECT_EQ(result.distances, plain.distances);
  EXPECT_NEAR(result.transform->determinant(), 1, 1e-14);
  EXPECT_NEAR(compare(moved(scan, *result.transform), result.model).deviation.max, result.deviation.max, 1e-7);
  EXPECT_THAT(summary(result), testing::HasSubstr("Axes"));
}

TEST(Align, TakesAGivenPointForTheOrigin) {
  const Scan scan = shapes::transformed(tessellate(drawn::drilled_block(), 0.01), shapes::random_motion(4));
  const FitResult result = fit(scan, {.origin = Origin{scan.points[0]}, .align = true});
  EXPECT_LT(moved(scan, *result.transform).points[0].norm(), 1e-10);
  EXPECT_LT(compare(moved(scan, *result.transform), result.model).deviation.max, 1e-5);
  ASSERT_FALSE(result.features.empty());
  for (const Feature& feature : result.features) EXPECT_EQ(feature.axis.cwiseAbs().sum(), 1);
}

TEST(Align, GivesAFreeFormModelItsPrincipalAxesInAnyPose) {
  const Scan scan = shapes::mesh(shapes::panel, {60, 40});
  std::vector<Scan> placed;
  for (const unsigned seed : {1, 2, 3}) {
    const Scan posed = shapes::transformed(scan, shapes::random_motion(seed));
    placed.push_back(moved(posed, *fit(posed, {.shape = Shape::patch, .align = true}).transform));
    for (const std::size_t i : {std::size_t{0}, scan.points.size() / 3})
      EXPECT_LT((placed.back().points[i] - placed[0].points[i]).norm(), 0.2);
  }
  const PrincipalAxes axes = principal_axes(shapes::scattered(placed[0], 100000).points);
  EXPECT_LT(axes.centre.norm(), 0.5);
  EXPECT_GT(std::abs(axes.axes(2, 0)), 0.999);
  EXPECT_GT(std::abs(axes.axes(0, 2)), 0.999);
}

}  // namespace
}  // namespace nurbify
