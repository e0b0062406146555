#include <gmock/gmock.h>

#include "brep/closest_point.h"
#include "brep/measures.h"
#include "brep/move_face.h"
#include "cad/step_text.h"
#include "kernel/imported_model.h"
#include "mesh/topology.h"
#include "support/drawn.h"
#include "support/models.h"
#include "support/scratch_folder.h"

namespace nurbify {
namespace {

using testing::HasSubstr;
using testing::Not;

struct Solid {
  std::string name;
  std::function<Model()> make;
  double volume;
  int euler;
  const char* entity;
};

// A ring of 3 and a tube of 5: the disc that is turned, less the part of it beyond the axis.
const double apple_volume = 2 * pi * (3 * 25 * std::acos(-0.6) + 4 * (9 + 2 * 25) / 3.0);

const Solid solids[] = {
    {"drilled_block", drawn::drilled_block, 24000 - 500 * pi, 0, "CYLINDRICAL_SURFACE"},
    {"cone", drawn::cone, 800 * pi, 2, "CONICAL_SURFACE"},
    {"sphere", [] { return drawn::sphere(6); }, 288 * pi, 2, "SPHERICAL_SURFACE"},
    {"torus", [] { return drawn::torus(12, 3); }, 216 * pi* pi, 0, "=TOROIDAL_SURFACE"},
    {"apple", [] { return drawn::torus(3, 5); }, apple_volume, 2, "DEGENERATE_TOROIDAL_SURFACE"},
    {"t_junctions", drawn::block_with_t_junctions, 24000, 2, "PLANE"},
};

class ExactSolid : public testing::TestWithParam<Solid> {
 protected:
  void expect_solid(const std::filesystem::path& path, double volume) const {
    const ImportedModel imported(path);
    EXPECT_TRUE(imported.valid()) << path;
    EXPECT_EQ(imported.faces(), model.faces.size()) << path;
    EXPECT_NEAR(imported.volume() / volume, 1, 1e-5) << path;
    EXPECT_LT(imported.edge_tolerance(), 1e-5 * std::cbrt(volume)) << path;
  }

  Model model = GetParam().make();
  const ScratchFolder folder;
};
INSTANTIATE_TEST_SUITE_P(Drawn, ExactSolid, testing::ValuesIn(solids),
                         [](const auto& info) { return info.param.name; });

TEST_P(ExactSolid, IsReadBackValidWithItsVolumeInAnyUnit) {
  for (const auto& [unit, millimetres] : {std::pair(Unit::millimetre, 1.0), {Unit::inch, 25.4}}) {
    model.unit = unit;
    write_model(model, {folder / "a.step", folder / "a.igs"});
    for (const char* name : {"a.step", "a.igs"})
      expect_solid(folder / name, GetParam().volume * std::pow(millimetres, 3));
    EXPECT_EQ(ImportedModel(folder / "a.step").solids(), 1);
    EXPECT_THAT(folder.read("a.step"), HasSubstr(GetParam().entity));
    EXPECT_THAT(folder.read("a.step"), Not(HasSubstr("B_SPLINE_SURFACE")));
  }
}

TEST_P(ExactSolid, HasItsVolumeByQuadrature) {
  const Brep brep = to_brep(model);
  ASSERT_EQ(brep.shells.size(), 1);
  EXPECT_TRUE(brep.shells[0].closed);
  EXPECT_NEAR(volume_of(brep, brep.shells[0]) / GetParam().volume, 1, 1e-7);
}

TEST_P(ExactSolid, IsTessellatedWatertightAndWithinTheTolerance) {
  const Brep brep = to_brep(model);
  const ModelProjector projector(brep);
  for (const double tolerance : {2.0, 0.01}) {
    const HalfEdgeMesh mesh = tessellate(model, tolerance);
    const std::vector<int>& twins = mesh.twins;
    ASSERT_FALSE(find_non_manifold(mesh).any());
    for (int h = 0; h < twins.size(); ++h) ASSERT_TRUE(twins[h] >= 0 && tail(mesh, h) == head(mesh, twins[h]));
    EXPECT_EQ(euler_number(mesh), GetParam().euler);
    EXPECT_NEAR(signed_volume(mesh), GetParam().volume, tolerance * surface_area(mesh));
    for (const auto& [a, b, c] : mesh.triangles) {
      ASSERT_LT(projector.closest(mesh.points[a]).distance, 1e-6);
      ASSERT_LT(projector.closest((mesh.points[a] + mesh.points[b] + mesh.points[c]) / 3).distance, tolerance);
    }
  }
}

TEST_P(ExactSolid, KeepsItsExactFacesWhenAProgramMovesItsControlPoints) {
  const Eigen::Affine3d motion =
      Eigen::Translation3d(5, -70, 3) * Eigen::AngleAxisd(1, Vec3(2, 1, 2) / 3) * Eigen::Scaling(2.0);
  write_model(models::transformed(model, motion), {folder / "a.step"});
  expect_solid(folder / "a.step", 8 * GetParam().volume);
  EXPECT_THAT(folder.read("a.step"), Not(HasSubstr("B_SPLINE_SURFACE")));
}

TEST_P(ExactSolid, IsStillASolidWhenAProgramStretchesIt) {
  write_model(models::transformed(model, Eigen::Affine3d(Eigen::Scaling(1.5, 1.0, 0.8))), {folder / "a.step"});
  expect_solid(folder / "a.step", 1.2 * GetParam().volume);
  EXPECT_EQ(ImportedModel(folder / "a.step").solids(), 1);
}

TEST(ExactSolids, MayBeCopiedIntoOneModelWithTheSameEdgeNames) {
  const ScratchFolder folder;
  const Model block = drawn::drilled_block();
  write_model(models::joined(block, models::transformed(block, Eigen::Affine3d(Eigen::Translation3d(0, 0, 50)))),
              {folder / "a.step"});
  const ImportedModel imported(folder / "a.step");
  EXPECT_TRUE(imported.valid());
  EXPECT_EQ(imported.solids(), 2);
}

TEST(Step, GivesASolidAndAShellEachItsOwnKindOfRepresentation) {
  const ScratchFolder folder;
  write_model(models::joined(models::ball(5), models::trimmed_sheet()), {folder / "a.step"});
  EXPECT_THAT(folder.read("a.step"), HasSubstr("ADVANCED_BREP_SHAPE_REPRESENTATION"));
  EXPECT_THAT(folder.read("a.step"), HasSubstr("MANIFOLD_SURFACE_SHAPE_REPRESENTATION"));
  const ImportedModel imported(folder / "a.step");
  EXPECT_EQ(imported.solids(), 1);
  EXPECT_EQ(imported.shells(), 2);
}

TEST(Step, DeclaresAnUncertaintyThatCoversTheWidestGapAndClampsTubes) {
  const ScratchFolder folder;
  write_model(models::tube(models::Tube::hole_across_start), {folder / "a.step"});
  std::string text = folder.read("a.step");
  std::erase(text, '\n');
  const std::string before = "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(";
  const double gap = ImportedModel(folder / "a.step").edge_tolerance();
  EXPECT_GT(gap, 1e-6);
  EXPECT_GE(std::stod(text.substr(text.find(before) + before.size())), gap);
  EXPECT_THAT(text, testing::ContainsRegex(R"(\.UNSPECIFIED\.,\.T\.,\.F\.,\.F\.,\(4(,1)+,4\),\(4(,1)+,4\))"));
}

TEST(Step, EncodesNamesAndNumbersAsTheStandardSays) {
  EXPECT_EQ(step_string("Geh\u00e4use 'a\\b' \U0001F529"), R"('Geh\X2\00E4\X0\use ''a\\b'' \X4\0001F529\X0\')");
  EXPECT_EQ(step_string("Geh\xe4use"), R"('Geh\X2\00E4\X0\use')");
  EXPECT_EQ(StepText::real(3), "3.");
  EXPECT_EQ(StepText::real(-1e-7), "-1.E-07");
  EXPECT_EQ(StepText::real(0.1), "0.1");
}

}  // namespace
}  // namespace nurbify
