#include "layout/spectral/spectral.h"

#include <gtest/gtest.h>

#include "core/random.h"
#include "layout/spectral/eigenfunctions.h"
#include "layout/spectral/morse_cells.h"
#include "support/shapes.h"
#include "support/solids.h"

namespace nurbify {
namespace {

IntrinsicMesh intrinsic(const Scan& mesh) { return make_intrinsic(mesh, std::vector(mesh.points.size(), 1.0)); }

int alternating_sum(const MorseComplex& complex) {
  return static_cast<int>(std::ssize(complex.minima) - std::ssize(complex.saddles)) + complex.maxima;
}

// cos 4a + cos 2b on the torus's own angles: 8 minima, 16 saddles and 8 maxima.
std::vector<double> egg_crate(const Scan& torus, double ripple) {
  std::vector<double> values;
  for (const Vec3& p : torus.points)
    values.push_back(std::cos(4 * std::atan2(p.y(), p.x())) + std::cos(2 * std::atan2(p.z(), p.head<2>().norm() - 60)) +
                     ripple * random_unit(values.size()));
  return values;
}

TEST(Eigenfunctions, OfASphereAreItsHarmonics) {
  const IntrinsicMesh sphere = intrinsic(shapes::sphere(1, 5));
  const std::vector<Eigenfunction> functions = eigenfunctions_near(sphere, vertex_areas(sphere), 11, 3);
  ASSERT_EQ(functions.size(), 3);
  for (const Eigenfunction& function : functions) EXPECT_NEAR(function.eigenvalue, 3 * 4, 0.1);
}

TEST(MorseComplex, MinimaLessSaddlesPlusMaximaIsTheEulerNumberEvenWithTies) {
  for (int genus = 0; genus <= 3; ++genus) {
    const IntrinsicMesh mesh = intrinsic(shapes::random_solid(genus, 1));
    for (const double levels : {0.0, 3.0, 1e9}) {
      std::vector<double> values;
      while (values.size() < mesh.points.size()) values.push_back(std::floor(levels * random_unit(values.size())));
      for (const double persistence : {0.0, 1.5})
        EXPECT_EQ(alternating_sum(morse_complex(mesh, values, persistence)), 2 - 2 * genus);
    }
  }
  const IntrinsicMesh sheet = intrinsic(shapes::mesh(shapes::sheet, {}));
  std::vector<double> heights;
  for (const Vec3& point : sheet.points) heights.push_back(point.z());
  EXPECT_EQ(alternating_sum(morse_complex(sheet, heights, 0, {0, 40})), 1);
}

TEST(MorseComplex, AMonkeySaddleIsTwoSaddles) {
  const IntrinsicMesh sphere = intrinsic(shapes::sphere(1, 4));
  std::vector<double> values;
  for (const Vec3& p : sphere.points) values.push_back(p.x() * (p.x() * p.x() - 3 * p.y() * p.y()));
  const MorseComplex complex = morse_complex(sphere, values, 0.05);
  EXPECT_EQ(complex.minima.size(), 3);
  EXPECT_EQ(complex.saddles.size(), 4);
}

TEST(MorseComplex, RipplesAreCancelledAndWavesAreNot) {
  const IntrinsicMesh torus = intrinsic(shapes::mesh(shapes::torus, {96, 48, true, true}));
  const std::vector<double> values = egg_crate(torus, 0.3);
  EXPECT_GT(morse_complex(torus, values, 0).saddles.size(), 50);
  const MorseComplex complex = morse_complex(torus, values, 0.4);
  EXPECT_EQ(complex.cells(), 32);
  EXPECT_EQ(complex.valences(), std::vector(16, 4));

  MorseComplex rough = morse_complex(torus, values, 0.1);
  EXPECT_EQ(std::ranges::min(rough.valences()), 1);
  EXPECT_TRUE(cancel_degenerate_cells(rough, values));
  EXPECT_GE(std::ranges::min(rough.valences()), 2);
  EXPECT_EQ(alternating_sum(rough), 0);
}

TEST(MorseComplex, PathsNeverCrossAndEachCellMapsOneToOneToTheSquare) {
  FastMarching torus(intrinsic(shapes::mesh(shapes::torus, {64, 32, true, true})));
  const auto cells = draw_cells(torus, morse_complex(torus.mesh(), egg_crate(torus.mesh(), 0.1), 0.4));
  ASSERT_TRUE(cells);
  ASSERT_EQ(cells->size(), 32);
  std::vector<int> uses(torus.mesh().points.size());
  for (const MorseCell& cell : *cells) {
    for (const std::vector<int>& side : cell.sides)
      for (std::size_t i = 1; i + 1 < side.size(); ++i) ++uses[side[i]];
    const auto list = map_cell(torus.mesh(), cell);
    const std::map<int, Vec2> map(list.begin(), list.end());
    double area = 0;
    for (const auto& [a, b, c] : torus.mesh().triangles)
      if (map.contains(a) && map.contains(b) && map.contains(c))
        area += std::abs(cross(map.at(b) - map.at(a), map.at(c) - map.at(a))) / 2;
    EXPECT_NEAR(area, 1, 0.01);
  }
  EXPECT_EQ(std::ranges::max(uses), 2);
}

TEST(FastMarching, DistancesAndPathsOnASphereAreGreatCircles) {
  FastMarching sphere(intrinsic(shapes::sphere(1, 5)));
  for (int h = 0; h < 3000; h += 7) sphere.split(h);
  const std::vector<Vec3>& points = sphere.mesh().points;
  const int source = 1234;
  EXPECT_EQ(sphere.march({source}, [](int) { return 1.0; }).size(), points.size());
  for (int vertex = 0; vertex < points.size(); ++vertex)
    ASSERT_NEAR(sphere.distance(vertex), angle_between(points[source], points[vertex]), 0.04);
  const Vec3 pole = points[source].cross(points[2345]).normalized();
  for (const int vertex : sphere.trace_back(2345)) EXPECT_LT(std::abs(points[vertex].dot(pole)), 0.2);
}

TEST(SpectralLayout, IsValidOnClosedAndOpenMeshesWithAboutThePatchesAsked) {
  const auto window = [](double u, double v) { return std::hypot(u - 0.5, v - 0.5) > 0.2; };
  for (const Scan& mesh :
       {shapes::random_solid(0, 2), shapes::random_solid(2, 2), shapes::mesh(shapes::sheet, {60, 40}, window)}) {
    const QuadLayout layout = *spectral_layout(mesh, {.patches = 120});
    EXPECT_EQ(validate_layout(layout), std::nullopt);
    EXPECT_NEAR(layout.quads, 120, 40);
  }
}

}  // namespace
}  // namespace nurbify
