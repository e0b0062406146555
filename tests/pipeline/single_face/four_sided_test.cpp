#include "brep/deviation.h"
#include "mesh/topology.h"
#include "param/outline_sides.h"
#include "pipeline/checks.h"
#include "spline/change_basis.h"
#include "support/models.h"

namespace nurbify {
namespace {

using models::side_curves;
using enum Parameterization;

Vec3 dome(double u, double v) { return shapes::sheet(u, v) + Vec3(0, 0, 12 * std::sin(pi * u) * std::sin(pi * v)); }

double farthest(const Model& model, const std::vector<Vec3>& points) {
  return std::ranges::max(distances_to(to_brep(model), points, 1e-9, {}));
}

void expect_whole_patch(const FitResult& result) {
  EXPECT_TRUE(result.tolerance_met);
  ASSERT_EQ(result.model.faces.size(), 1);
  EXPECT_TRUE(result.model.faces[0].loops.empty());
}

TEST(FourSided, EveryMethodFitsBetweenTheCurvesAndIsTheOneReported) {
  const Scan mesh = shapes::mesh(dome, {60, 40});
  for (const Parameterization method : {coons, bicubic_coons, tensor, dynamic, meshless, mean_value}) {
    const FitResult result = fit(mesh, {.parameterization = method, .boundary = side_curves(dome)});
    expect_whole_patch(result);
    EXPECT_EQ(result.bodies[0].parameterization, method);
    EXPECT_GT(signed_volume(tessellate(result.model, 0.1)) * signed_volume(mesh), 0) << "it faces as the mesh does";
  }
}

TEST(FourSided, PatchesThatShareACurveMeetWithoutAGap) {
  const auto left = [](double u, double v) { return dome(0.4 * u, v); };
  const auto right = [](double u, double v) { return dome(0.4 + 0.6 * u, v); };
  const Model first = fit(shapes::cloud(left, 3000), {.boundary = side_curves(left)}).model;
  const Model second =
      fit(shapes::cloud(right, 4000), {.tolerance = Length{0.03}, .boundary = side_curves(right)}).model;
  std::vector<Vec3> on_shared_side;
  for (const Vec3& point : tessellate(first, 0.01).points)
    if (point.x() > 40 - 1e-9) on_shared_side.push_back(point);
  ASSERT_GT(on_shared_side.size(), 10);
  EXPECT_LT(farthest(second, on_shared_side), 1e-7);
}

TEST(FourSided, CurvesAreReadFromStepIgesAndText) {
  const ScratchFolder folder;
  const Surface truth = models::surface_near(dome, uniform_knots(3, 5), uniform_knots(2, 3));
  write_model({{{truth}}, {}, Unit::inch}, {folder / "sides.step", folder / "sides.igs"});
  const Scan scan = shapes::cloud([&](double u, double v) { return evaluate(truth, {u, v}); }, 3000);
  for (const char* name : {"sides.step", "sides.igs"}) {
    const FitResult result = fit(scan, {.boundary = read_boundary(folder / name, Unit::inch)});
    expect_whole_patch(result);
    EXPECT_LT(farthest(result.model, {evaluate(truth, {0.37, 0}), evaluate(truth, {1, 0.6})}), 1e-6) << name;
  }
  const std::vector<Curve3> text = read_boundary(folder.write(
      "a.txt", "# sides\r\n0 0 0\r\n1,5 0 0\r\n\r\n\r\nx,y,z\n1.5,0,0\n1,1,0\n\n1;1;0\n0;1;0\n\n0, 1, 0\n0, 0, 0"));
  EXPECT_EQ(text[0].points[1], Vec3(1.5, 0, 0));
  EXPECT_EQ(text[1].points[0], Vec3(1.5, 0, 0));
  EXPECT_THAT([&] { read_boundary(folder.write("b.txt", "0 0 0\n1 0 0\n")); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("b.txt: the boundary has 1 curve")));
  EXPECT_THAT([&] { read_boundary(folder.write("c.txt", "0 0 0\n1 oops 0\n")); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("line 2")));
}

TEST(FourSided, SidesAreCutFromTheOutlineAtGivenOrFoundCorners) {
  const std::vector<Vec3> corners{dome(0, 0), dome(1, 1), dome(1, 0), dome(0, 1)};
  for (const Scan& scan : {shapes::cloud(dome, 20000), shapes::mesh(dome, {})}) {
    for (const FitOptions& options : {FitOptions{.corners = corners}, FitOptions{.parameterization = tensor}}) {
      const FitResult result = fit(scan, options);
      expect_whole_patch(result);
      EXPECT_NEAR(exported(result).area() / surface_area(shapes::mesh(dome, {})), 1, 0.02);
    }
  }
}

TEST(FourSided, ARoundOutlineIsDividedByItsLengthOrAtGivenCorners) {
  const auto round = [](double u, double v) {
    return dome(0.5 + 0.3 * std::sqrt(v) * std::cos(2 * pi * u), 0.5 + 0.5 * std::sqrt(v) * std::sin(2 * pi * u));
  };
  const Scan scan = shapes::cloud(round, 15000);
  const FitResult divided = fit(scan, {.parameterization = coons});
  expect_whole_patch(divided);
  EXPECT_THAT(divided.warnings, testing::Contains(testing::HasSubstr("0 corners")));
  expect_refusal(scan, {.corners = {round(0, 1), round(0.25, 1), round(0.5, 0.2), round(0.75, 1)}}, "corner 3 lies");
  expect_refusal(scan, {.parameterization = mean_value}, "needs a mesh");
  expect_whole_patch(fit(scan, {.corners = {round(0, 1), round(0.25, 1), round(0.5, 1), round(0.75, 1)}}));
}

TEST(FourSided, HolesAreSpannedUnlessKept) {
  const Scan scan = shapes::cloud(dome, 15000, [](double u, double v) { return std::hypot(u - 0.5, v - 0.5) > 0.15; });
  expect_whole_patch(fit(scan, {.boundary = side_curves(dome)}));
  EXPECT_EQ(exported(fit(scan, {.holes = Holes::keep, .boundary = side_curves(dome)})).euler_number(), 0);
}

TEST(FourSided, AutoMovesOnFromACoonsPatchThatThePointsOverlapOn) {
  const auto mushroom = [](double u, double v) {
    const double r = std::hypot(u - 0.5, v - 0.5), swell = 1 + 4 * std::exp(-square(r / 0.16));
    return Vec3(100 * (u - 0.5) * swell, 100 * (v - 0.5) * swell, 60 * std::exp(-square(square(r / 0.22))));
  };
  const FitResult result = fit(shapes::mesh(mushroom, {120, 120}), {.boundary = side_curves(mushroom)});
  expect_whole_patch(result);
  EXPECT_NE(result.bodies[0].parameterization, coons);
}

TEST(FourSided, AMissingCornerIsCompleted) {
  const FitResult result =
      fit(shapes::cloud(shapes::sheet, 20000, [](double u, double v) { return u + v < 1.7; }), {.untrimmed = true});
  expect_whole_patch(result);
  EXPECT_LT(farthest(result.model, {shapes::sheet(0.97, 0.97)}), 1.5);
  EXPECT_NEAR(exported(result).area() / surface_area(shapes::mesh(shapes::sheet, {})), 1, 0.03);
}

TEST(FourSided, ThinningAndLocalBlendingAlsoServeTrimmedFaces) {
  const Scan scan = shapes::cloud(dome, 20000, [](double u, double v) { return std::hypot(u - 0.5, v - 0.5) > 0.15; });
  const FitResult thinned = fit(scan, {.thin = Length{0.02}}), blended = fit(scan, {.solver = Solver::local_blend});
  EXPECT_LT(thinned.points_used, scan.points.size() / 3);
  for (const FitResult* result : {&thinned, &blended}) {
    EXPECT_TRUE(result->tolerance_met);
    EXPECT_EQ(exported(*result).euler_number(), 0);
  }
}

TEST(Parameterize, GivesEveryPointItsPlaceInOrder) {
  Scan scan = shapes::cloud(dome, 3000);
  scan.points.emplace_back(50, 30, 400);
  const ParameterizeResult based = parameterize(scan, {.parameterization = dynamic, .boundary = side_curves(dome)}),
                           free = parameterize(scan);
  ASSERT_EQ(based.uv.size(), scan.points.size());
  ASSERT_EQ(free.uv.size(), scan.points.size());
  EXPECT_FALSE(free.base_surface);
  for (std::size_t i = 0; i < 3000; ++i)
    ASSERT_LT((evaluate(*based.base_surface, based.uv[i]) - scan.points[i]).norm(), 0.5);
  EXPECT_THROW(parameterize(scan, {.shape = Shape::part}), InputError);
  EXPECT_TRUE(parameterize(shapes::mesh(shapes::vase, {30, 30, true})).periodic);
}

}  // namespace
}  // namespace nurbify
