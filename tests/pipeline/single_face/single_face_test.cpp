#include "core/random.h"
#include "mesh/topology.h"
#include "pipeline/checks.h"
#include "support/true_deviation.h"

namespace nurbify {
namespace {

bool outside_hole(double u, double v) { return std::hypot(u - 0.55, 0.6 * (v - 0.5)) > 0.1; }

double rms_from(const Model& model, const shapes::Shape& shape) {
  return true_deviation(model, shapes::cloud(shape, 5000, {}, 9), 0.01).rms;
}

TEST(SingleFace, ASheetKeepsOrFillsItsHoleAsCloudOrMesh) {
  const Scan mesh = shapes::mesh(shapes::sheet, {100, 60}, outside_hole);
  for (const Scan& scan : {shapes::cloud(shapes::sheet, 20000, outside_hole), mesh}) {
    const FitResult kept = fit(scan), filled = fit(scan, {.holes = Holes::fill});
    EXPECT_TRUE(kept.tolerance_met && filled.tolerance_met);
    EXPECT_EQ(kept.bodies[0].shape, Shape::patch);
    const ImportedModel with_hole = exported(kept), without = exported(filled, "model.igs");
    EXPECT_TRUE(with_hole.valid() && without.valid());
    EXPECT_EQ(with_hole.euler_number(), 0);
    EXPECT_EQ(without.euler_number(), 1);
    EXPECT_NEAR(with_hole.area() / surface_area(mesh), 1, 0.015);
    EXPECT_LT(rms_from(filled.model, shapes::sheet), 0.1);
  }
}

TEST(SingleFace, ATubeWithAWindowIsOnePeriodicFace) {
  for (const Scan& upright :
       {shapes::cloud(shapes::vase, 25000, outside_hole), shapes::mesh(shapes::vase, {80, 60, true}, outside_hole)}) {
    const FitResult result = fit(shapes::transformed(upright, shapes::random_motion(4)));
    EXPECT_TRUE(result.tolerance_met);
    EXPECT_EQ(result.bodies[0].shape, Shape::tube);
    const ImportedModel model = exported(result);
    EXPECT_TRUE(model.valid());
    EXPECT_EQ(model.closed_faces(), 1);
    EXPECT_EQ(model.euler_number(), -1);
  }
}

TEST(SingleFace, TheResultDoesNotDependOnScaleOrDistanceFromTheOrigin) {
  const Scan scan = shapes::cloud(shapes::sheet, 6000);
  const FitResult plain = fit(scan);
  for (const auto& [scale, shift] : {std::pair(1e-3, 0.0), std::pair(1e3, 0.0), std::pair(1.0, 5e6)}) {
    const FitResult moved =
        fit(shapes::transformed(scan, Eigen::Translation3d(Vec3::Constant(shift)) * Eigen::Scaling(scale)));
    EXPECT_EQ(control_points_of(moved.model), control_points_of(plain.model));
    EXPECT_NEAR(moved.deviation.rms / scale / plain.deviation.rms, 1, 0.01);
  }
}

TEST(SingleFace, NoiseAndOutliersSetTheToleranceButAreNotFollowed) {
  Scan scan = shapes::noisy(shapes::cloud(shapes::sheet, 30000), 0.2);
  for (int i = 0; i < 60; ++i) scan.points[i] += 500 * Vec3(random_unit(i, 1), random_unit(i, 2), random_unit(i, 3));
  const FitResult result = fit(scan);
  EXPECT_NEAR(result.tolerance, 0.6, 0.08);
  EXPECT_TRUE(result.tolerance_met);
  EXPECT_GT(result.deviation.max, 300) << "outliers still count in the deviation";
  EXPECT_LT(rms_from(result.model, shapes::sheet), 0.1);

  const FitResult too_fine = fit(scan, {.tolerance = Length{0.05}});
  EXPECT_FALSE(too_fine.tolerance_met);
  EXPECT_THAT(too_fine.advice, testing::HasSubstr("noise"));
  EXPECT_LT(rms_from(too_fine.model, shapes::sheet), 0.1);
  EXPECT_LT(control_points_of(too_fine.model), 500);
}

TEST(SingleFace, TheReportedDeviationIsThatOfTheTessellatedModel) {
  const Scan scan = shapes::noisy(shapes::cloud(shapes::sheet, 600, outside_hole), 0.3);
  const FitResult result = fit(scan, {.tolerance = Length{1}});
  const Scan mesh = tessellate(result.model, 0.005);
  double sum = 0;
  for (const Vec3& point : scan.points) {
    double nearest = HUGE_VAL;
    for (const auto& [a, b, c] : mesh.triangles) {
      const Vec3 normal = area_vector(mesh, {a, b, c}).normalized();
      bool above = true;
      for (const auto& [from, to] : {std::pair(a, b), std::pair(b, c), std::pair(c, a)}) {
        const Vec3 edge = mesh.points[to] - mesh.points[from], offset = point - mesh.points[from];
        above = above && edge.cross(offset).dot(normal) >= 0;
        nearest =
            std::min(nearest, (offset - std::clamp(offset.dot(edge) / edge.squaredNorm(), 0.0, 1.0) * edge).norm());
      }
      if (above) nearest = std::min(nearest, std::abs((point - mesh.points[a]).dot(normal)));
    }
    sum += nearest;
  }
  EXPECT_NEAR(result.deviation.mean, sum / static_cast<double>(scan.points.size()), 0.005);
}

TEST(SingleFace, AGivenDegreeAndNetAreExact) {
  const Scan sheet = shapes::cloud(shapes::sheet, 4000), tube = shapes::cloud(shapes::vase, 4000);
  for (const auto& [scan, degree] :
       {std::pair(&sheet, std::array{1, 2}), std::pair(&sheet, std::array{7, 4}), std::pair(&tube, std::array{5, 2})}) {
    const FitResult result = fit(*scan, {.degree = degree, .control_points = std::array{14, 9}});
    const Surface& surface = result.model.faces.at(0).surface;
    EXPECT_EQ((std::array{surface.u.degree, surface.v.degree}), degree);
    EXPECT_EQ((std::array{surface.u.distinct_count(), surface.v.count()}), (std::array{14, 9}));
    EXPECT_TRUE(exported(result).valid());
  }
}

TEST(SingleFace, WithNoOutliersAllowedEvenPointsLeftOutOfTheFitHold) {
  const FitResult result = fit(shapes::cloud(shapes::sheet, 450000), {.tolerance = Length{0.05}, .outliers_pct = 0});
  EXPECT_LT(result.points_used, result.points);
  EXPECT_LE(result.deviation.max, 0.05);
}

TEST(SingleFace, ATriangleIsEnough) {
  const FitResult result = fit({{{0, 0, 0}, {4, 0, 0}, {0, 3, 1}}, {{0, 1, 2}}});
  EXPECT_TRUE(result.tolerance_met);
  EXPECT_NEAR(exported(result).area(), 2 * std::sqrt(10), 0.1);
}

TEST(SingleFace, ImpossibleRequestsAreRefusedWithTheCause) {
  const Scan sheet = shapes::cloud(shapes::sheet, 3000);
  expect_refusal(shapes::sphere(5, 3), {.shape = Shape::patch}, "closed object");
  expect_refusal(shapes::cloud(shapes::torus, 20000), {.shape = Shape::patch}, "closed object");
  expect_refusal(sheet, {.shape = Shape::tube}, "tube");
  expect_refusal(sheet, {.parameterization = Parameterization::plane, .axis = Vec3(1, 0, 0)}, "overlaps");
  expect_refusal(sheet, {.degree = {8, 3}}, "--degree");
  expect_refusal(sheet, {.shape = Shape::patch, .patches = 20}, "network");
  expect_refusal(shapes::cloud([](double u, double) { return Vec3(u, 2 * u, 0); }, 500), {}, "line");
  expect_refusal({std::vector<Vec3>(500, Vec3(1, 2, 3))}, {}, "one place");
  expect_refusal({sheet.points, {{0, 1, 3000}}}, {}, "vertex 3000");
}

TEST(SingleFace, CanBeCancelled) {
  int calls = 0;
  EXPECT_THROW(fit(shapes::cloud(shapes::sheet, 3000), {.progress = [&](std::string_view) { return ++calls < 4; }}),
               Cancelled);
  EXPECT_EQ(calls, 4);
}

}  // namespace
}  // namespace nurbify
