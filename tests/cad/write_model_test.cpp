// Models are written, opened again in Open CASCADE, and compared with their own tessellations.
#include <gmock/gmock.h>

#include <thread>

#include "brep/trim_loops.h"
#include "cad/edge_curve.h"
#include "core/parallel.h"
#include "core/random.h"
#include "kernel/imported_model.h"
#include "mesh/topology.h"
#include "spline/change_basis.h"
#include "support/models.h"
#include "support/scratch_folder.h"

namespace nurbify {
namespace {

using models::Tube;
using testing::HasSubstr;
using testing::ThrowsMessage;

Model moved(const Model& model, double scale, const Vec3& offset) {
  return models::transformed(model, Eigen::Translation3d(offset) * Eigen::Scaling(scale));
}

Model open_ball() {
  Model model = models::ball(50);
  model.faces.pop_back();
  std::erase_if(model.seams, [](const Seam& seam) { return seam.a.face == 5 || seam.b.face == 5; });
  return model;
}

// One closed curve for the outline, and one polygon for a hole.
Model sheet_with_single_curves() {
  Model model = models::trimmed_sheet();
  const auto circle = [](double t) { return Vec2(0.5 + 0.4 * std::cos(2 * pi * t), 0.5 + 0.4 * std::sin(2 * pi * t)); };
  const Curve2 polygon{uniform_knots(1, 3), {{0.4, 0.4}, {0.4, 0.6}, {0.6, 0.5}, {0.4, 0.4}}};
  model.faces[0].loops = {{models::curve_near(circle, 12)}, {polygon}};
  return model;
}

// Of high degree, with a multiple knot at the start of its period and a domain that is not the unit square.
Model rational_tube() {
  const Knots around = knots_from_breaks(5, {2, 2, 2.1, 2.25, 2.4, 2.5, 2.5, 2.7, 2.85, 3}, true);
  Surface surface = models::surface_near(shapes::vase, around, uniform_knots(2, 5));
  for (const Vec3& point : surface.points) surface.weights.push_back(1 + point.y() / 200);
  return {{{surface}}};
}

Model window_of_tube() {
  Model model = models::tube(Tube::untrimmed);
  model.faces[0].loops = {models::ellipse({0, 0.5}, {0.3, 0.3}, false), models::ellipse({0.9, 0.5}, {0.05, 0.1}, true)};
  return model;
}

struct Example {
  const char* name;
  Model (*make)();
  int solids;
};

const Example examples[] = {
    {"sheet", models::trimmed_sheet, 0},
    {"single_curves", sheet_with_single_curves, 0},
    {"tiny_sheet", [] { return moved(models::trimmed_sheet(), 1e-3, Vec3::Zero()); }, 0},
    {"far_sheet",
     [] {
       return moved(models::trimmed_sheet(), 0.01, {6e5, 5.6e6, 200});
     },
     0},
    {"rational_tube", rational_tube, 0},
    {"window_of_tube", window_of_tube, 0},
    {"wavy_tube", [] { return models::tube(Tube::wavy_rims); }, 0},
    {"hole_across_start", [] { return models::tube(Tube::hole_across_start); }, 0},
    {"ring_of_holes", [] { return models::tube(Tube::ring_of_holes); }, 0},
    {"hooked_rim", [] { return models::tube(Tube::hooked_rim); }, 0},
    {"open_ball", open_ball, 0},
    {"far_ball",
     [] {
       return moved(models::ball(50, 2), 1, {6e5, 5.6e6, 200});
     },
     1},
    {"tiny_ring", [] { return moved(models::ring(), 1e-3, Vec3::Zero()); }, 1},
    {"ball_and_sheet",
     [] {
       return models::joined(moved(models::ball(9), 1, {0, 0, 50}), models::trimmed_sheet());
     },
     1},
};

class Written : public testing::TestWithParam<Example> {};
INSTANTIATE_TEST_SUITE_P(Examples, Written, testing::ValuesIn(examples),
                         [](const auto& info) { return info.param.name; });

TEST_P(Written, OpensValidWithTheSameShapeAndTopology) {
  const Model model = GetParam().make();
  const ScratchFolder folder;
  write_model(model, {folder / "a.step", folder / "a.IGS", folder / "a.ply"});
  const Scan mesh = read_scan(folder / "a.ply").scan;
  const double tolerance = 1e-3 * diagonal(mesh);
  const std::vector<int> twins = find_twins(mesh);
  for (const char* name : {"a.step", "a.IGS"}) {
    const ImportedModel imported(folder / name);
    EXPECT_TRUE(imported.valid());
    EXPECT_EQ(imported.faces(), model.faces.size());
    EXPECT_EQ(imported.euler_number(), euler_number(mesh));
    EXPECT_EQ(imported.open_edges() == 0, border_loops(mesh).empty());
    EXPECT_LT(imported.edge_tolerance(), 0.01 * tolerance);
    EXPECT_NEAR(imported.area() / surface_area(mesh), 1, 0.01);
  }
  const ImportedModel step(folder / "a.step");
  EXPECT_EQ(step.solids(), GetParam().solids);
  EXPECT_EQ(step.closed_faces(), model.faces[0].surface.u.periodic);
  EXPECT_TRUE(step.bounds().contains(bounding_box(mesh.points).center()));
}

// Holes in rows, so that they overlap in u but never cross; rims that start anywhere, and at times overhang.
Model random_tube(int seed) {
  int draws = 0;
  const auto random = [&] { return random_unit(draws++, seed); };
  const auto rim = [&](double v, double direction) {
    const double start = seed % 3 == 0 ? 0 : 4 * random() - 2, overhang = 0.2 * random() * (seed % 2),
                 turn = 2 * pi * (2 + seed % 4);
    const auto path = [&](double t) {
      return Vec2(start + direction * t + overhang * std::sin(turn * t), v + 0.06 * std::sin(turn * t));
    };
    return TrimLoop{models::curve_near(path, 60)};
  };
  Model model = models::tube(Tube::untrimmed);
  std::vector<TrimLoop>& loops = model.faces[0].loops = {rim(0.1, 1), rim(0.9, -1)};
  for (int row = 0; row < seed % 6; ++row)
    loops.push_back(models::ellipse({random(), 0.26 + 0.12 * row}, {0.01 + 0.44 * random(), 0.05}, true));
  return model;
}

TEST(WriteModel, CutsAnyTubeOpen) {
  const ScratchFolder folder;
  for (int seed = 0; seed < 12; ++seed) {
    const Model model = random_tube(seed);
    const int holes = static_cast<int>(model.faces[0].loops.size()) - 2;
    write_model(model, {folder / "a.step", folder / "a.igs"});
    const Scan mesh = tessellate(model, 0.1);
    EXPECT_EQ(euler_number(mesh), -holes) << seed;
    for (const char* name : {"a.step", "a.igs"}) {
      const ImportedModel imported(folder / name);
      EXPECT_TRUE(imported.valid()) << seed << name;
      EXPECT_EQ(imported.euler_number(), -holes) << seed << name;
      EXPECT_LT(imported.edge_tolerance(), 1e-5 * diagonal(mesh)) << seed << name;
    }
  }
}

TEST(WriteModel, OpensAtItsTrueSizeInEveryUnit) {
  const ScratchFolder folder;
  Model model = models::ball(2);
  const double volume = signed_volume(tessellate(model, 1e-3));
  for (const auto& [unit, millimetres] :
       {std::pair(Unit::centimetre, 10.0), {Unit::metre, 1000}, {Unit::inch, 25.4}, {Unit::millimetre, 1}}) {
    model.unit = unit;
    write_model(model, {folder / "a.stp", folder / "a.iges", folder / "a.stl"});
    for (const char* name : {"a.stp", "a.iges"})
      EXPECT_NEAR(ImportedModel(folder / name).volume() / std::pow(millimetres, 3) / volume, 1, 2e-3) << name;
    EXPECT_NEAR(signed_volume(read_scan(folder / "a.stl").scan) / volume, 1, 3e-3);
    EXPECT_EQ(folder.read("a.stp").find("'INCH'") != std::string::npos, unit == Unit::inch);
    EXPECT_EQ(folder.read("a.stp").find(".MILLI.") == std::string::npos,
              unit == Unit::metre || unit == Unit::centimetre);
  }
}

TEST(WriteModel, TakesAModelOfHundredsOfKilometres) {
  const ScratchFolder folder;
  for (const double scale : {1.1e6, 7.3e6, 4.7e7})
    EXPECT_NO_THROW(write_model(moved(models::ball(50), scale, Vec3::Zero()), {folder / "a.step"})) << scale;
}

TEST(WriteModel, MakesCavitiesOfInwardShells) {
  const ScratchFolder folder;
  const Model core = models::joined(models::inside_out(models::ball(5)), models::ball(10));
  write_model(models::joined(core, models::joined(models::ball(50), models::inside_out(models::ball(49.9)))),
              {folder / "a.step"});
  const ImportedModel imported(folder / "a.step");
  EXPECT_TRUE(imported.valid());
  EXPECT_EQ(imported.solids(), 2);
  EXPECT_EQ(imported.shells(), 4);
  const double cubes = std::pow(50, 3) - std::pow(49.9, 3) + 1000 - 125;
  EXPECT_NEAR(imported.volume() / cubes / signed_volume(tessellate(models::ball(1), 5e-4)), 1, 2e-3);
}

TEST(WriteModel, GivesASolidThatCanBeCut) {
  const ScratchFolder folder;
  write_model(models::ball(50), {folder / "a.step"});
  const ImportedModel ball(folder / "a.step");
  for (const auto& pieces : {ball.cut_with_box({Vec3(7, -60, -60), Vec3(60, 60, 11)}),
                             ball.cut_with_cylinder({3, 5, -60}, {9, 1, 60}, 12)}) {
    EXPECT_TRUE(pieces.valid);
    EXPECT_GT(pieces.inside_volume, 0.05 * ball.volume());
    EXPECT_NEAR((pieces.inside_volume + pieces.outside_volume) / ball.volume(), 1, 1e-3);
  }
}

TEST(WriteModel, GivesTheSameBytesFromAnyThreadAndPrintsNothing) {
  const Model model = models::joined(models::ring(), models::tube(Tube::ring_of_holes));
  const ScratchFolder folders[3];
  testing::internal::CaptureStdout();
  with_threads(1, [&] { write_model(model, {folders[0] / "it's a part.step"}); });
  std::thread other([&] { write_model(model, {folders[1] / "it's a part.step"}); });
  write_model(model, {folders[2] / "a.igs", folders[2] / "it's a part.step"});
  other.join();
  EXPECT_EQ(testing::internal::GetCapturedStdout(), "");
  const auto data = [&](int i) {
    const std::string text = folders[i].read("it's a part.step");
    return text.substr(text.find("DATA;"));
  };
  EXPECT_TRUE(data(0) == data(1) && data(0) == data(2));
  EXPECT_NE(data(0).find("PRODUCT('it''s a part'"), std::string::npos);
}

TEST(WriteModel, RefusesInvalidModelsAndKeepsTheOldFile) {
  const ScratchFolder folder;
  const auto expect_refusal = [&](const Model& model, const char* words) {
    EXPECT_THAT([&] { write_model(model, {folder.write("a.step", "old")}); },
                ThrowsMessage<ModelError>(HasSubstr(words)));
    EXPECT_EQ(folder.read("a.step"), "old");
    EXPECT_EQ(folder.file_count(), 1);
  };
  expect_refusal(models::inside_out(models::ball(50)), "faces inward");
  Model torn = models::ball(50);
  torn.faces[3].surface.point(0, 3) *= 1.01;
  expect_refusal(torn, "gap");
  Model crossed = models::trimmed_sheet();
  crossed.faces[0].loops.push_back(models::ellipse({0.9, 0.4}, {0.05, 0.05}, true));
  expect_refusal(crossed, "rejects face 0");
}

TEST(WriteModel, TouchesNoFileUnlessAllAreWritten) {
  const ScratchFolder folder;
  const auto old = folder.write("a.step", "old");
  EXPECT_THROW(write_model(models::ball(1), {old, folder / "a.dxf"}), InputError);
  EXPECT_THROW(write_model(models::ball(1), {old, folder / "missing/a.igs"}), InputError);
  EXPECT_THROW(write_model(models::ball(1), {old, folder / "a.stl"}, {.mesh_tolerance = 1e-12}), InputError);
  const auto stop_at_iges = [](std::string_view activity) { return !activity.ends_with(".igs"); };
  EXPECT_THROW(write_model(models::ball(1), {old, folder / "a.igs"}, {.progress = stop_at_iges}), Cancelled);
  EXPECT_EQ(folder.read("a.step"), "old");
  EXPECT_EQ(folder.file_count(), 1);
}

TEST(EdgeCurve, FollowsTheSurfaceAtEveryParameter) {
  const Face face = models::tube(Tube::hooked_rim).faces[0];
  const Brep brep = to_brep({{face}});
  const FaceSurface surface(brep.faces[0]);
  const auto true_error = [&](const Curve2& trim, double tolerance) {
    const Curve3 curve = edge_curve(surface, trim, tolerance);
    double error = 0;
    for (int i = 0; i <= 5000; ++i)
      error = std::max(error, (evaluate(curve, i / 5e3) - evaluate(face.surface, evaluate(trim, i / 5e3))).norm());
    return error;
  };
  for (const double tolerance : {1e-2, 1e-5}) EXPECT_LT(true_error(face.loops[0][0], tolerance), 1.3 * tolerance);
  EXPECT_LT(true_error(straight_line({1.4, 0.3}, {0.7, 0.3}), 1), 1e-11);
  EXPECT_LT(true_error(straight_line({0.4, 0.1}, {0.4, 0.8}), 1), 1e-11);
}

}  // namespace
}  // namespace nurbify
