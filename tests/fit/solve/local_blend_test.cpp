#include "fit/solve/local_blend.h"

#include <gtest/gtest.h>

#include "spline/knots.h"
#include "support/random_samples.h"
#include "support/true_deviation.h"

namespace nurbify {
namespace {

TEST(LocalBlend, EverySchemeReproducesABicubicPolynomialAndTheThirdBeatsTheFirst) {
  const auto blended = [](const shapes::Shape& shape, BlendScheme scheme) {
    Surface surface{knots_from_breaks(3, {0, 0.125, 0.25, 0.375, 0.5, 0.75, 1}), uniform_knots(3, 6)};
    const std::vector<Sample> samples = random_samples(shape, 4000);
    const std::vector faces{SurfaceEvaluator(surface)};
    const Cells cells(faces, samples);
    surface.points = blend_local_fits(faces[0], cells, samples, std::vector<CellFairing>(cells.size()), scheme);
    return true_deviation({{{surface}}}, shapes::cloud(shape, 2000, {}, 5), 1e-3).rms;
  };
  using enum BlendScheme;
  for (const BlendScheme scheme : {equal, middle_two, at_node, at_span_middles})
    EXPECT_LT(blended([](double u, double v) { return Vec3(u, v, u * u * u * v * v); }, scheme), 1e-7);
  EXPECT_LT(blended(shapes::panel, at_node), blended(shapes::panel, equal));
}

TEST(LocalBlend, RecursiveKnotsGatherAtDetail) {
  const auto pimple = [](double u, double v) {
    return Vec3(u, v, 0.1 * std::exp(-400 * (square(u - 0.2) + square(v - 0.8))));
  };
  EXPECT_EQ(recursive_breaks(random_samples([](double u, double v) { return Vec3(u, v, u * u * v); }, 5000), 1e-4, 6)[0]
                .size(),
            2);
  const Breaks breaks = recursive_breaks(random_samples(pimple, 20000), 1e-4, 6);
  EXPECT_GE(std::ranges::count_if(breaks[0], [](double u) { return u < 0.5; }), 5);
  EXPECT_EQ(std::ranges::count_if(breaks[0], [](double u) { return u > 0.5; }), 1);
  EXPECT_EQ(std::ranges::count_if(breaks[1], [](double v) { return v < 0.5; }), 1);
}

}  // namespace
}  // namespace nurbify
