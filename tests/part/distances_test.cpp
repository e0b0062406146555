#include <gtest/gtest.h>

#include "brep/deviation.h"
#include "nurbify/fit.h"
#include "support/parts.h"
#include "support/shapes.h"

namespace nurbify {
namespace {

TEST(PartDistances, DensePointsGetTheDistancesThatEachHasAlone) {
  for (const Scan& mesh : {shapes::bush(), shapes::block({40, 30, 0.4}, 2)}) {
    const FitResult result = fit(mesh);
    ASSERT_EQ(result.analytic_area_pct, 100);
    const Brep brep = to_brep(result.model);
    const std::vector<Vec3> points = shapes::noisy(shapes::scattered(mesh, 40000), 0.15).points;
    const std::vector<double> distances = distances_to(brep, points, 1, {});
    const ModelProjector projector(brep);
    for (std::size_t i = 0; i < points.size(); ++i)
      ASSERT_NEAR(distances[i], projector.closest(points[i]).distance, 1e-7);
  }
}

}  // namespace
}  // namespace nurbify
