#include <gtest/gtest.h>

#include "brep/assembly/assemble.h"
#include "brep/brep.h"
#include "spline/interpolate.h"

namespace nurbify {
namespace {

TEST(Assembly, TheVertexOfACutLiesOnTheEdgeThatItEndsAt) {
  constexpr double gap = 1e-3;
  std::vector<Vec3> rim;
  for (int i = 0; i <= 64; ++i)
    rim.emplace_back((5 + gap) * std::cos(i * pi / 32), (5 + gap) * std::sin(i * pi / 32), 0);
  const Wireframe tube{.faces = {{.type = SurfaceType::cylinder, .radius = 5}},
                       .vertices = {rim[0]},
                       .edges = {{{.type = CurveType::spline, .spline = interpolate_course(rim)}, 0, 1, 0, 0, 0, -1},
                                 {{CurveType::circle, {0, 0, 8}, {5, 0, 0}, {0, -5, 0}}, 0, 2 * pi, -1, -1, 0, -1}}};
  const Assembly assembly = assemble(tube, 1e-6);
  ASSERT_TRUE(assembly.failed.empty());
  const Brep brep = to_brep(assembly.model);
  ASSERT_GE(brep.vertices.size(), 2);
  for (const Vec3& vertex : brep.vertices) EXPECT_NEAR(vertex.head<2>().norm(), vertex.z() < 4 ? 5 + gap : 5, gap / 50);
}

TEST(Assembly, AFaceThatDoesNotCloseSaysWhere) {
  const Vec3 a(0, 0, 0), b(4, 0, 0), c(4, 3, 0);
  const Wireframe open{.faces = {ExactSurface()},
                       .vertices = {a, b, c},
                       .edges = {{{CurveType::line, a, Vec3::UnitX()}, 0, 4, 0, 1, 0, -1},
                                 {{CurveType::line, b, Vec3::UnitY()}, 0, 3, 1, 2, 0, -1}}};
  const Assembly assembly = assemble(open, 1e-6);
  ASSERT_EQ(assembly.failed.size(), 1);
  EXPECT_EQ(assembly.failed[0].places, std::vector{c});
}

TEST(Assembly, EdgesOnOneLineEncloseNoFace) {
  for (int degrees = 5; degrees < 180; degrees += 10) {
    const Vec3 a(0.3, 0.7, 0), way(std::cos(radians(degrees)), std::sin(radians(degrees)), 0),
        b = a + 3 * way, c = a + way + 1e-13 * Vec3::UnitZ().cross(way);
    const Wireframe sliver{.faces = {ExactSurface()},
                           .vertices = {a, b, c},
                           .edges = {{{CurveType::line, a, way}, 0, 3, 0, 1, 0, -1},
                                     {{CurveType::line, b, -way}, 0, 2, 1, 2, 0, -1},
                                     {{CurveType::line, c, -way}, 0, 1, 2, 0, 0, -1}}};
    EXPECT_EQ(assemble(sliver, 1e-6).failed.size(), 1) << degrees;
  }
}

}  // namespace
}  // namespace nurbify
