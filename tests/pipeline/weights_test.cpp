#include "fit/evolve_weights.h"
#include "pipeline/checks.h"
#include "spline/knots.h"
#include "support/models.h"
#include "support/seam_checks.h"
#include "support/solids.h"

namespace nurbify {
namespace {

TEST(Weights, EvolutionAloneFindsTheWeightsOfARationalSurface) {
  const Surface plain = models::surface_near(shapes::sheet, uniform_knots(3, 1), uniform_knots(3, 1));
  Surface truth = plain;
  truth.weights.assign(16, 1);
  truth.weights[5] = 1.4;
  truth.weights[10] = 0.7;
  const auto samples_on = [&](const Surface& surface) {
    std::vector<Sample> samples;
    for (const Vec3& uv : shapes::cloud([](double u, double v) { return Vec3(u, v, 0); }, 400).points) {
      const Vec3 point = evaluate(truth, uv.head<2>());
      const FootPoint foot = SurfaceEvaluator(surface).foot_point(point, uv.head<2>());
      samples.push_back({.point = point, .home = {0, foot.uv}, .normal = foot.at.normal(), .residual = foot.distance});
    }
    return samples;
  };
  const auto error_of = [&](const Surface& surface) {
    double sum = 0;
    for (const Sample& sample : samples_on(surface)) sum += square(sample.residual);
    return sum;
  };
  const Surface evolved =
      evolve_weights(plain, samples_on(plain), {.fixed_rings = 1, .tolerance = 100, .gradient_steps = false});
  EXPECT_EQ(evolved.points, plain.points);
  EXPECT_GT(evolved.weights[5], 1);
  EXPECT_LT(error_of(evolved), 0.7 * error_of(plain));
}

TEST(Weights, LowerTheErrorOfANetworkAndKeepItsSeamsExact) {
  const Scan mesh = shapes::random_solid(0, 4);
  FitOptions options{.control_points = std::array{8, 8}, .layout = Layout::spectral, .patches = 24};
  const FitResult plain = fit(mesh, options);
  options.weights = Weights::evolve;
  const FitResult evolved = fit(mesh, options);
  EXPECT_EQ(evolved.bodies[0].layout, Layout::spectral);
  EXPECT_LT(evolved.deviation.rms, 0.98 * plain.deviation.rms);
  EXPECT_LT(seam_errors(evolved.model).gap, 1e-9);
  EXPECT_LT(seam_errors(evolved.model).angle, 1e-7);
  for (const Face& face : evolved.model.faces)
    for (const double weight : face.surface.weights) EXPECT_GT(weight, 0);
  EXPECT_TRUE(exported(evolved).valid());
  options.threads = 1;
  EXPECT_EQ(fit(mesh, options).deviation.rms, evolved.deviation.rms);
}

TEST(Weights, LowerTheErrorOfAPatchAndOfATube) {
  for (const Scan& scan : {shapes::cloud(shapes::sheet, 4000), shapes::cloud(shapes::vase, 4000)}) {
    const FitResult plain = fit(scan, {.control_points = std::array{8, 5}});
    const FitResult evolved = fit(scan, {.control_points = std::array{8, 5}, .weights = Weights::evolve});
    EXPECT_LT(evolved.deviation.rms, plain.deviation.rms);
    EXPECT_TRUE(exported(evolved).valid());
  }
}

}  // namespace
}  // namespace nurbify
