#include "part/free_form/face_chart.h"

#include <gtest/gtest.h>

#include "support/shapes.h"

namespace nurbify {
namespace {

TEST(FaceChart, UnrollsATroughWithItsLengthsHoweverDenseItIs) {
  const auto trough = [](double u, double v) { return Vec3(0.2 * std::cos(4 * u), 0.2 * std::sin(4 * u), 0.6 * v); };
  for (const int count : {40, 200}) {
    const HalfEdgeMesh mesh = shapes::mesh(trough, {count, count});
    const std::optional<std::vector<Vec2>> flat = face_chart(mesh);
    ASSERT_TRUE(flat);
    double worst = 0;
    for (int h = 0; h < mesh.twins.size(); ++h)
      worst = std::max(worst,
                       std::abs(((*flat)[head(mesh, h)] - (*flat)[tail(mesh, h)]).norm() / edge_length(mesh, h) - 1));
    EXPECT_LT(worst, 0.1) << count;
  }
}

}  // namespace
}  // namespace nurbify
