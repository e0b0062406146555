#include "fit/repair/defects.h"
#include "mesh/topology.h"
#include "pipeline/checks.h"
#include "support/seam_checks.h"
#include "support/solids.h"

namespace nurbify {
namespace {

void expect_sound(const FitResult& result) {
  EXPECT_TRUE(result.tolerance_met);
  const SeamErrors errors = seam_errors(result.model);
  EXPECT_LT(errors.gap, 1e-10 * result.diagonal);
  EXPECT_LT(errors.angle, 1e-7);
  EXPECT_TRUE(find_folds(to_brep(result.model)).empty());
  EXPECT_TRUE(find_crossings(to_brep(result.model), result.tolerance / 3).empty());
}

class RandomSolid : public testing::TestWithParam<int> {};

TEST_P(RandomSolid, GivesAValidSolidOfTheSameGenus) {
  const int genus = GetParam();
  Scan mesh = shapes::transformed(shapes::random_solid(genus, 10 + genus),
                                  shapes::random_motion(genus, std::pow(10, genus - 2)));
  const double volume = signed_volume(mesh);
  if (genus % 2 == 1) flip(mesh);
  const FitResult result = fit(mesh);
  expect_sound(result);
  const ImportedModel model = exported(result);
  EXPECT_TRUE(model.valid());
  EXPECT_EQ(model.solids(), 1);
  EXPECT_EQ(model.open_edges(), 0);
  EXPECT_EQ(model.euler_number(), 2 - 2 * genus);
  EXPECT_NEAR(model.volume() / volume, 1, 0.02);
}

INSTANTIATE_TEST_SUITE_P(Genus, RandomSolid, testing::Range(0, 6));

TEST(Network, TheSolidCanBeCutWithABoxAndACylinder) {
  const ImportedModel model = exported(fit(shapes::random_solid(1, 3)));
  const Box3 box = model.bounds();
  const Vec3 size = box.sizes();
  for (const ImportedModel::Pieces& pieces :
       {model.cut_with_box({box.min() - size, box.center() + 0.13 * size}),
        model.cut_with_cylinder(box.min() - 0.1 * size, box.max() + 0.1 * size, 0.2 * size.norm())}) {
    EXPECT_TRUE(pieces.valid);
    EXPECT_GT(std::min(pieces.inside_volume, pieces.outside_volume), 0.01 * model.volume());
    EXPECT_NEAR((pieces.inside_volume + pieces.outside_volume) / model.volume(), 1, 1e-3);
  }
}

TEST(Network, GmshFillsTheSolidWithTetrahedra) {
  const ScratchFolder folder;
  const Scan mesh = shapes::random_solid(2, 5);
  write_model(fit(mesh).model, {folder / "solid.step"});
  const std::string command =
      "cd '" + (folder / "").string() + "' && gmsh solid.step -3 -clmax 3 -format msh2 -o solid.msh >log 2>&1";
  ASSERT_EQ(std::system(command.c_str()), 0) << folder.read("log");

  std::istringstream file(folder.read("solid.msh"));
  const auto count_after = [&](const std::string& heading) {
    std::string word;
    while (file >> word && word != heading) {
    }
    int count = 0;
    file >> count;
    return count;
  };
  std::vector<Vec3> nodes(count_after("$Nodes"));
  int number = 0;
  for (Vec3& node : nodes) file >> number >> node.x() >> node.y() >> node.z();
  double volume = 0;
  std::string rest;
  for (int left = count_after("$Elements"), type = 0; left > 0 && file >> number >> type && std::getline(file, rest);
       --left) {
    int tags = 0, a = 0, b = 0, c = 0, d = 0;
    if (type == 4 && std::istringstream(rest) >> tags >> tags >> tags >> a >> b >> c >> d)
      volume += (nodes[b - 1] - nodes[a - 1]).cross(nodes[c - 1] - nodes[a - 1]).dot(nodes[d - 1] - nodes[a - 1]) / 6;
  }
  EXPECT_NEAR(volume / signed_volume(mesh), 1, 0.04);
}

TEST(Network, AShellInsideAnotherIsACavityAndEachBodyGetsItsOwnShape) {
  const Scan sheet =
      shapes::transformed(shapes::mesh(shapes::sheet, {}), Eigen::Affine3d(Eigen::Translation3d(60, 0, 0)));
  const Scan hollow_egg = shapes::transformed(shapes::joined(shapes::sphere(40, 5), shapes::sphere(20, 4)),
                                              Eigen::Affine3d(Eigen::Scaling(1.0, 0.8, 1.25)));
  const FitResult result = fit(shapes::joined(hollow_egg, sheet));
  expect_sound(result);
  ASSERT_EQ(result.bodies.size(), 3);
  EXPECT_EQ(std::ranges::count(result.bodies, Shape::patch, &BodyReport::shape), 1);
  const ImportedModel model = exported(result);
  EXPECT_TRUE(model.valid());
  EXPECT_EQ(model.solids(), 1);
  EXPECT_NEAR(model.volume() / (4 * pi / 3 * (64000 - 8000)), 1, 0.01);
}

TEST(Network, AWallAsThinAsTheToleranceDoesNotCrossItself) {
  Scan blade = shapes::sphere(1, 5);
  for (Vec3& point : blade.points)
    point = {50 * point.x(), 30 * point.y(), 0.4 * point.z() + 6 * std::sin(3 * point.x())};
  const FitResult result = fit(blade, {.tolerance = Length{0.2}});
  expect_sound(result);
  EXPECT_NEAR(exported(result).volume() / signed_volume(blade), 1, 0.2);
}

TEST(Network, LongThinTrianglesAndStaircasesWork) {
  const auto rod = [](double u, double v) { return Vec3(shapes::torus(v, u).cwiseProduct(Vec3(1, 1, 3))); };
  const Scan ball =
      shapes::voxel_surface(24, [](int x, int y, int z) { return Vec3(x - 11.5, y - 11.5, z - 11.5).norm() < 11; });
  for (const auto& [mesh, tolerance] :
       {std::pair(shapes::mesh(rod, {200, 12, true, true}), 1.0), std::pair(ball, 0.8)}) {
    const FitResult result = fit(mesh, {.tolerance = Length{tolerance}, .shape = Shape::network});
    expect_sound(result);
    EXPECT_NEAR(exported(result).volume() / std::abs(signed_volume(mesh)), 1, 0.05);
  }
}

TEST(Network, AnOpenMeshGivesAShellWhoseBorderFollowsTheOutline) {
  const Scan mesh = shapes::mesh(shapes::sheet, {}, [](double u, double v) { return u < 0.5 || v < 0.5; });
  const FitResult result = fit(mesh, {.outliers_pct = 0, .shape = Shape::network});
  expect_sound(result);
  const ImportedModel model = exported(result);
  EXPECT_TRUE(model.valid());
  EXPECT_EQ(model.euler_number(), 1);
  EXPECT_NEAR(model.area() / surface_area(mesh), 1, 0.003);
}

TEST(Network, ASlenderOpenTubeFacesOutward) {
  Scan pipe = shapes::mesh([](double u, double v) { return Vec3(std::cos(2 * pi * u), std::sin(2 * pi * u), 30 * v); },
                           {24, 60, true});
  flip(pipe);
  EXPECT_GT(signed_volume(tessellate(fit(pipe, {.shape = Shape::network}).model, 0.02)), 0);
}

TEST(Network, AnImpossibleToleranceStillGivesAValidSolid) {
  const FitResult result = fit(shapes::noisy(shapes::sphere(30, 5), 0.05), {.tolerance = Length{1e-4}});
  EXPECT_FALSE(result.tolerance_met);
  EXPECT_NEAR(result.deviation.rms, 0.05, 0.015);
  EXPECT_TRUE(exported(result).valid());
}

TEST(Network, TheModelIsTheSameOnAnyNumberOfThreads) {
  const Scan mesh = shapes::random_solid(1, 7);
  const Model one = fit(mesh, {.threads = 1}).model, two = fit(mesh, {.threads = 2}).model;
  ASSERT_EQ(one.faces.size(), two.faces.size());
  for (std::size_t face = 0; face < one.faces.size(); ++face)
    ASSERT_EQ(one.faces[face].surface.points, two.faces[face].surface.points);
}

}  // namespace
}  // namespace nurbify
