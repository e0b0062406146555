#include "brep/checks/curvature.h"
#include "pipeline/free_form/joins.h"
#include "support/parts.h"
#include "support/solids.h"

namespace nurbify {
namespace {

TEST(Merging, GivesFewFacesThatAreStillExactlySmooth) {
  const Scan mesh = shapes::random_solid(1, 3);
  const FitResult patches = fit(mesh, {.shape = Shape::network});
  const FitResult merged = fit(mesh, {.shape = Shape::network, .merge = true});
  EXPECT_TRUE(merged.tolerance_met);
  EXPECT_LT(2 * merged.model.faces.size(), patches.model.faces.size());
  EXPECT_LT(control_points_of(merged.model), control_points_of(patches.model));
  expect_smooth_solid(merged, 0);
}

TEST(Merging, IsDoneUnlessANetworkIsAskedFor) {
  const Scan ring = shapes::mesh(shapes::torus, {120, 48, true, true});
  EXPECT_GT(fit(ring, {.shape = Shape::network}).model.faces.size(), 10);
  const Scan bent = shapes::transformed(ring, Eigen::Affine3d(Eigen::Scaling(1.0, 1.2, 0.9)));
  const FitResult result = fit(bent);
  EXPECT_LE(result.model.faces.size(), 4);
  expect_smooth_solid(result, 0);
}

TEST(LeastRadius, OfAnEllipsoidIsThatAtItsSharpestEnd) {
  EXPECT_NEAR(fit(shapes::egg(5), {.tolerance = Length{0.01}}).least_radius.value_or(0), 20 / 1.7, 3);
}

TEST(LeastRadius, IsNoLessThanTheToleranceBesideCreases) {
  const FitResult result = fit(shapes::bush(), {.shape = Shape::network});
  EXPECT_GT(result.least_radius.value_or(0), result.tolerance);
  EXPECT_TRUE(find_crimps(to_brep(result.model), result.tolerance).empty());
}

}  // namespace
}  // namespace nurbify
