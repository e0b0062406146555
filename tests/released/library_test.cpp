// Every public name of release 0.1.0, used as a program of that time would. This file also compiles against that
// release: when it fails, mend the library, not the test.
#include <gmock/gmock.h>

#include <Eigen/Geometry>
#include <cmath>

#include "nurbify/clean.h"
#include "nurbify/compare.h"
#include "nurbify/fit.h"
#include "nurbify/model.h"
#include "nurbify/nurbify.h"
#include "nurbify/nurbs.h"
#include "nurbify/parameterize.h"
#include "nurbify/report.h"
#include "nurbify/scan.h"
#include "nurbify/types.h"
#include "support/scratch_folder.h"

namespace nurbify {
namespace {

using testing::HasSubstr;
using Stages = std::vector<std::pair<std::string, double>>;
using Sentences = std::vector<std::string>;

const std::filesystem::path released_files = NURBIFY_RELEASED_FILES;

Scan wavy_sheet() {
  constexpr int rows = 41, columns = 25;
  Scan scan;
  for (int i = 0; i < rows; ++i) {
    for (int j = 0; j < columns; ++j) {
      scan.points.emplace_back(2.5 * i, 2.5 * j, 6 * std::sin(i / 6.0) * std::cos(j / 8.0));
      const int a = i * columns + j;
      if (i == 0 || j == 0) continue;
      scan.triangles.push_back(Triangle{a - columns - 1, a - 1, a});
      scan.triangles.push_back(Triangle{a - columns - 1, a, a - columns});
    }
  }
  return scan;
}

// Six bilinear faces and their twelve seams.
Model cube(double side) {
  constexpr int corners[6][4] = {{0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4}, {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}};
  const auto at = [&](int corner) -> Vec3 { return side * Vec3(corner & 1, corner >> 1 & 1, corner >> 2); };
  const Knots linear{1, {0, 0, 1, 1}, false};
  Model model{{}, {}, Unit::millimetre};
  for (const int* c : corners)
    model.faces.push_back(Face{Surface{linear, linear, {at(c[0]), at(c[3]), at(c[1]), at(c[2])}, {}}, {}});
  for (int a = 0; a < 24; ++a)
    for (int b = a + 1; b < 24; ++b)
      if (corners[a / 4][a % 4] == corners[b / 4][(b + 1) % 4] && corners[a / 4][(a + 1) % 4] == corners[b / 4][b % 4])
        model.seams.push_back(Seam{FaceSide{a / 4, a % 4}, FaceSide{b / 4, b % 4}, true});
  return model;
}

double enclosed_volume(const Scan& mesh) {
  double volume = 0;
  for (const Triangle& t : mesh.triangles) volume += mesh.points[t[0]].dot(mesh.points[t[1]].cross(mesh.points[t[2]]));
  return volume / 6;
}

void expect_solid(const Model& model, double volume) {
  const ScratchFolder folder;
  check_model_path(folder / "a.step");
  write_model(model, {folder / "a.step", folder / "a.igs", folder / "a.stl"}, WriteOptions{0.01, 0.001, nullptr});
  EXPECT_THAT(folder.read("a.step"), HasSubstr("MANIFOLD_SOLID_BREP"));
  EXPECT_NEAR(enclosed_volume(read_scan(folder / "a.stl").scan), volume, 1e-3 * volume);
  for (const char* name : {"a.step", "a.igs"})
    EXPECT_LT(compare(tessellate(model, 0.01), read_model(folder / name)).deviation.max, 1e-4) << name;
}

template <class Enum>
void expect_names(std::initializer_list<std::pair<Enum, std::string_view>> values) {
  int number = 0;
  for (const auto& [value, name] : values) {
    EXPECT_EQ(static_cast<int>(value), number++);
    EXPECT_EQ(name_of(value), name);
    EXPECT_EQ(value_named<Enum>(name), value);
    EXPECT_THAT(names_of<Enum>(), HasSubstr(std::string(name)));
  }
}

TEST(Released, ValuesKeepTheirNamesAndNumbers) {
  using P = Parameterization;
  expect_names<Shape>(
      {{Shape::automatic, "auto"}, {Shape::patch, "patch"}, {Shape::tube, "tube"}, {Shape::network, "network"}});
  expect_names<Holes>({{Holes::automatic, "auto"}, {Holes::keep, "keep"}, {Holes::fill, "fill"}});
  expect_names<Unit>({{Unit::millimetre, "mm"}, {Unit::centimetre, "cm"}, {Unit::metre, "m"}, {Unit::inch, "in"}});
  expect_names<Fairing>(
      {{Fairing::thin_plate, "thin-plate"}, {Fairing::twist, "twist"}, {Fairing::tension, "tension"}});
  expect_names<P>({{P::automatic, "auto"},
                   {P::plane, "plane"},
                   {P::cylinder, "cylinder"},
                   {P::mean_value, "mean-value"},
                   {P::meshless, "meshless"},
                   {P::coons, "coons"},
                   {P::bicubic_coons, "bicubic-coons"},
                   {P::tensor, "tensor"},
                   {P::dynamic, "dynamic"}});
  expect_names<Solver>({{Solver::global, "global"}, {Solver::local_blend, "local-blend"}});
  expect_names<Weights>({{Weights::none, "none"}, {Weights::evolve, "evolve"}});
  expect_names<Layout>({{Layout::automatic, "auto"},
                        {Layout::simplify, "simplify"},
                        {Layout::field, "field"},
                        {Layout::spectral, "spectral"}});
  static_assert(BlendScheme::equal == BlendScheme{0} && BlendScheme::middle_two == BlendScheme{1} &&
                BlendScheme::at_node == BlendScheme{2} && BlendScheme::at_span_middles == BlendScheme{3});
}

// Designated initializers and bare lists both depend on the order of the members.
TEST(Released, OptionsKeepTheirOrderAndDefaults) {
  const FitOptions named{.tolerance = Length{.value = 0.1, .percent = true},
                         .outliers_pct = 1,
                         .shape = Shape::automatic,
                         .holes = Holes::automatic,
                         .unit = Unit::millimetre,
                         .degree = {3, 3},
                         .control_points = std::nullopt,
                         .fairing = Fairing::thin_plate,
                         .smoothing = 1,
                         .solver = Solver::global,
                         .blend_scheme = BlendScheme::at_node,
                         .weights = Weights::none,
                         .parameterization = Parameterization::automatic,
                         .axis = std::nullopt,
                         .boundary = {},
                         .corners = {},
                         .base_points_pct = 30,
                         .base_net = std::nullopt,
                         .base_rounds = 1,
                         .untrimmed = false,
                         .thin = std::nullopt,
                         .layout = Layout::automatic,
                         .patches = 0,
                         .creases = Creases{.find = true, .angle = {}},
                         .threads = 0,
                         .seed = 1,
                         .progress = ProgressCallback()};
  const FitOptions listed{{},
                          1,
                          Shape::automatic,
                          Holes::automatic,
                          Unit::millimetre,
                          {3, 3},
                          {},
                          Fairing::thin_plate,
                          1,
                          Solver::global,
                          BlendScheme::at_node,
                          Weights::none,
                          Parameterization::automatic,
                          {},
                          {},
                          {},
                          30,
                          {},
                          1,
                          false,
                          {},
                          Layout::automatic,
                          0,
                          {true, {}},
                          0,
                          1U,
                          ProgressCallback()};
  const auto values = [](const FitOptions& o) {
    return std::tuple(o.outliers_pct, o.shape, o.holes, o.unit, o.degree, o.fairing, o.smoothing, o.solver,
                      o.blend_scheme, o.weights, o.parameterization, o.base_points_pct, o.base_rounds, o.untrimmed,
                      o.layout, o.patches, o.creases.find, o.threads, o.seed);
  };
  EXPECT_EQ(values(named), values({}));
  EXPECT_EQ(values(listed), values({}));
  EXPECT_DOUBLE_EQ(named.tolerance->resolve(200), 0.2);
  check_options(named);
  check_options(CompareOptions{.tolerance = Length{1}, .outliers_pct = 0, .threads = 1, .progress = {}});
  check_options(CleanOptions{.repair = true,
                             .remove_outliers = true,
                             .denoise = true,
                             .mesh = true,
                             .smooth_boundary = true,
                             .fill_holes = true,
                             .radius = Length{1},
                             .corners = {},
                             .threads = 1,
                             .progress = {}});
}

TEST(Released, ErrorsKeepTheirKinds) {
  static_assert(std::is_base_of_v<std::runtime_error, Error> && std::is_base_of_v<Error, InputError> &&
                std::is_base_of_v<Error, ModelError> && std::is_base_of_v<Error, Cancelled>);
  const ScratchFolder folder;
  EXPECT_THROW(read_scan(folder / "missing.ply"), InputError);
  EXPECT_THROW(check_scan_path(folder / "a.step"), InputError);
  EXPECT_THROW(check_model_path(folder / "a.txt"), InputError);
  EXPECT_THROW(check_output_path(folder / "missing/a.json"), InputError);
  EXPECT_THROW(check_options(FitOptions{.degree = {max_degree + 1, 3}}), InputError);
  EXPECT_THROW(fit(wavy_sheet(), {.progress = [](std::string_view) { return false; }}), Cancelled);
}

TEST(Released, CurvesAndSurfacesEvaluate) {
  const Knots knots{.degree = 2, .values = {0, 0, 0, 1, 1, 1}, .periodic = false};
  EXPECT_EQ(std::tuple(knots.count(), knots.distinct_count(), knots.start(), knots.end()), std::tuple(3, 3, 0.0, 1.0));
  EXPECT_EQ(knots, (Knots{2, knots.values}));
  const Curve2 arc{.knots = knots, .points = {{1, 0}, {1, 1}, {0, 1}}, .weights = {1, std::sqrt(0.5), 1}};
  EXPECT_NEAR(evaluate(arc, 0.3).norm(), 1, 1e-12);
  EXPECT_NEAR(evaluate(arc, 0.3, 1).dot(evaluate(arc, 0.3)), 0, 1e-12);
  const Curve3 line = Curve<Vec3>{knots, {{0, 0, 0}, {1, 0, 0}, {2, 0, 0}}};
  EXPECT_TRUE(evaluate(line, 0.25).isApprox(Vec3(0.5, 0, 0)));
  const Surface top = cube(2).faces[1].surface;
  EXPECT_EQ(top.point(1, 0), Vec3(2, 0, 2));
  EXPECT_TRUE(evaluate(top, Vec2(0.5, 0.5), 0, 1).isApprox(Vec3(0, 2, 0)));
}

TEST(Released, AModelOfFacesAndSeamsIsASolid) {
  const Model model = cube(10);
  ASSERT_EQ(model.seams.size(), 12);
  const auto& [a, b, crease] = model.seams[0];
  EXPECT_TRUE(crease && a == (FaceSide{.face = 0, .side = a.side}) && b.face > 0);
  expect_solid(model, 1000);
}

TEST(Released, AFaceIsTrimmedByItsLoops) {
  TrimLoop triangle(1);
  triangle[0].knots = Knots{1, {0, 0, 1, 2, 3, 3}};
  triangle[0].points = {{0.1, 0.1}, {0.9, 0.1}, {0.1, 0.9}, {0.1, 0.1}};
  const Model model{
      .faces = {Face{.surface = cube(10).faces[1].surface, .loops = {triangle}}}, .seams = {}, .unit = Unit::inch};
  const ScratchFolder folder;
  write_model(model, {folder / "a.step"});
  Scan probe{.points = {{2, 2, 11}, {9, 9, 10}, {3, 2, 9}}, .triangles = {}, .normals = {}};
  for (int i = 0; i < 9; ++i) probe.points.emplace_back(2 + 0.3 * i, 2 + i % 2, 10);
  const CompareResult result = compare(probe, read_model(folder / "a.step", Unit::inch), {.tolerance = Length{0.1}});
  EXPECT_NEAR(result.signed_distances[0], 1, 1e-6);
  EXPECT_NEAR(std::abs(result.signed_distances[1]), std::sqrt(32.0), 1e-3);
  EXPECT_NEAR(result.signed_distances[2], -1, 1e-6);
}

TEST(Released, MovedControlPointsAreWritten) {
  const Scan mesh = tessellate(cube(10), 0.01);
  for (Model model : {cube(10), fit(mesh).model}) {
    const double volume = enclosed_volume(tessellate(model, 0.001));
    for (Face& face : model.faces)
      for (Vec3& point : face.surface.points) point = Vec3(2 * point.x() + 0.3 * point.z(), point.y(), point.z() + 5);
    expect_solid(model, 2 * volume);
  }
}

TEST(Released, AFitReportsAsItDid) {
  const Scan scan = wavy_sheet();
  const FitResult result = fit(scan, {.tolerance = Length{0.05}});
  const auto& [shape, parameterization, layout, faces, closed] = result.bodies.at(0);
  EXPECT_TRUE(shape == Shape::patch && parameterization && !layout && faces == 1 && !closed);
  const auto& [mean, rms, max, within_pct, needed_tolerance] = result.deviation;
  EXPECT_TRUE(mean <= rms && rms <= max && within_pct >= 99 && needed_tolerance <= result.tolerance);
  EXPECT_TRUE(result.tolerance_met && result.advice.empty() && result.noise < 0.1 && result.parametric_mean < 0.05);
  EXPECT_TRUE(result.points == result.distances.size() && result.points_used > 0);
  EXPECT_DOUBLE_EQ(result.diagonal, diagonal(scan));
  EXPECT_EQ(result.cleaning, Sentences());
  EXPECT_EQ(result.warnings, Sentences());
  EXPECT_NE(result.seconds, Stages());
  EXPECT_THAT(summary(result), HasSubstr("1025 points"));
  EXPECT_THAT(to_json(result), HasSubstr("\"tolerance_met\": true"));
  EXPECT_THAT(to_html(result, scan, ReportOptions{.title = "a", .command = "b", .threads = 1, .progress = {}}),
              HasSubstr("<html"));
}

TEST(Released, ItsFilesStillOpen) {
  const ScanFile file = read_scan(released_files / "sheet.xyz");
  EXPECT_TRUE(!file.format.empty() && file.warnings.empty());
  EXPECT_THAT(summary(file) + to_json(file), HasSubstr(file.format));
  const ScratchFolder folder;
  for (const char* name : {"batch/sheet.step", "batch/sheet.igs"}) {
    const CompareResult result = compare(file.scan, read_model(released_files / name), {Length{0.1}, 0, 1, nullptr});
    EXPECT_TRUE(result.tolerance_met && result.tolerance == 0.1 && result.deviation.max < 0.1) << name;
    EXPECT_TRUE(result.model.faces.size() == 1 && result.diagonal > 0 && result.warnings.empty());
    EXPECT_NE(result.seconds, Stages());
    write_text(summary(result) + to_json(result) + to_html(result, file.scan), folder / "all.txt");
    EXPECT_THAT(folder.read("all.txt"), HasSubstr("\"within_pct\": 100"));
    write_coloured_scan(file.scan, result, folder / "a.ply");
    EXPECT_EQ(read_scan(folder / "a.ply").scan.points.size(), file.scan.points.size());
  }
  const Scan corners = tessellate(cube(10), 1);
  EXPECT_LT(compare(corners, read_model(released_files / "cube.step")).deviation.max, 1e-6);
}

TEST(Released, CleansAndParameterizes) {
  const ScratchFolder folder;
  Scan scan = wavy_sheet();
  scan.triangles.push_back(scan.triangles[0]);
  const CleanResult cleaned = clean(scan);
  EXPECT_EQ(cleaned.scan.triangles.size(), scan.triangles.size() - 1);
  EXPECT_TRUE(cleaned.cleaning.size() == 1 && cleaned.noise < 0.1 && cleaned.radius == 0 && cleaned.warnings.empty());
  EXPECT_THAT(summary(cleaned) + to_json(cleaned), HasSubstr(cleaned.cleaning.at(0)));
  write_scan(cleaned.scan, folder / "a.off");
  EXPECT_EQ(read_scan(folder / "a.off").scan.triangles.size(), cleaned.scan.triangles.size());

  const auto sides =
      folder.write("sides.txt", "0 0 0\n100 0 0\n\n100 0 0\n100 60 0\n\n100 60 0\n0 60 0\n\n0 60 0\n0 0 0\n");
  const ParameterizeResult chart = parameterize(
      cleaned.scan, {.parameterization = Parameterization::coons, .boundary = read_boundary(sides, Unit::millimetre)});
  EXPECT_TRUE(chart.method == Parameterization::coons && !chart.periodic && chart.base_surface);
  EXPECT_EQ(chart.uv.size(), scan.points.size());
  EXPECT_THAT(summary(chart) + to_json(chart), HasSubstr(chart.warnings.empty() ? "coons" : chart.warnings[0]));
  write_parameters(cleaned.scan, chart, folder / "uv.csv");
  EXPECT_THAT(folder.read("uv.csv"), HasSubstr("x,y,z,u,v"));
}

}  // namespace
}  // namespace nurbify
