// Trim regions, tessellation and closest points, on whole models.
#include <gmock/gmock.h>

#include <random>

#include "brep/checks/check_model.h"
#include "brep/closest_point.h"
#include "brep/tessellate.h"
#include "brep/trim_loops.h"
#include "brep/trim_region.h"
#include "core/parallel.h"
#include "mesh/topology.h"
#include "support/models.h"

namespace nurbify {
namespace {

using models::Tube;

struct Example {
  const char* name;
  Model (*make)();
  int euler, borders;
};

const Example examples[] = {
    {"sheet", models::trimmed_sheet, -1, 3},
    {"plain_tube", [] { return models::tube(Tube::untrimmed); }, 0, 2},
    {"wavy_tube", [] { return models::tube(Tube::wavy_rims); }, 0, 2},
    {"hole_across_start", [] { return models::tube(Tube::hole_across_start); }, -2, 4},
    {"ring_of_holes", [] { return models::tube(Tube::ring_of_holes); }, -4, 6},
    {"hooked_rim", [] { return models::tube(Tube::hooked_rim); }, -1, 3},
    {"ball", [] { return models::ball(50, 2); }, 2, 0},
    {"ring", [] { return models::ring(); }, 0, 0},
    {"thin_wall", [] { return models::joined(models::ball(50), models::inside_out(models::ball(49.98))); }, 4, 0},
};

class OnModel : public testing::TestWithParam<Example> {
 protected:
  double unit() { return std::uniform_real_distribution<double>()(random); }

  Place random_place() {
    while (true) {
      const Place place{static_cast<int>(random() % model.faces.size()), {unit(), unit()}};
      if (regions[place.face].contains(place.uv)) return place;
    }
  }

  Vec3 point_at(const Place& place) const { return evaluate(model.faces[place.face].surface, place.uv); }

  const Model model = GetParam().make();
  const Brep brep = to_brep(model);
  const std::vector<TrimRegion> regions{model.faces.begin(), model.faces.end()};
  std::mt19937 random{1};
};
INSTANTIATE_TEST_SUITE_P(Examples, OnModel, testing::ValuesIn(examples),
                         [](const auto& info) { return info.param.name; });

TEST_P(OnModel, TessellationHasTheModelsTopology) {
  for (const double tolerance : {3.0, 0.05}) {
    const Scan mesh = tessellate(model, tolerance);
    const std::vector<int> twins = find_twins(mesh);
    ASSERT_FALSE(find_non_manifold(mesh).any());
    for (int i = 0; i < twins.size(); ++i) ASSERT_TRUE(twins[i] < 0 || tail(mesh, i) == head(mesh, twins[i]));
    EXPECT_EQ(euler_number(mesh), GetParam().euler);
    EXPECT_EQ(border_loops(mesh).size(), GetParam().borders);
  }
}

TEST_P(OnModel, TessellationKeepsItsToleranceWithoutWaste) {
  for (const double tolerance : {0.5, 0.03}) {
    const Tessellation result = tessellate_with_places(brep, tolerance);
    double worst = 0;
    for (int sample = 0; sample < 40000; ++sample) {
      const std::size_t triangle = sample % result.faces.size();
      Vec3 weights(unit(), unit(), unit());
      weights /= weights.sum();
      Place place{result.faces[triangle]};
      Vec3 flat = Vec3::Zero();
      for (int k = 0; k < 3; ++k) {
        place.uv += weights[k] * result.uvs[triangle][k];
        flat += weights[k] * result.mesh.points[result.mesh.triangles[triangle][k]];
      }
      worst = std::max(worst, (point_at(place) - flat).norm());
    }
    EXPECT_LE(worst, tolerance);
    EXPECT_GE(worst, tolerance / 2);
  }
}

TEST_P(OnModel, TrianglesCoverTheTrimRegion) {
  double covered = 0;
  for (const auto& [a, b, c] : tessellate_with_places(brep, 0.03).uvs) {
    ASSERT_GT(cross(b - a, c - a), 0);
    covered += cross(b - a, c - a) / 2;
  }
  int inside = 0;
  for (const TrimRegion& region : regions)
    for (int i = 0; i < 300; ++i)
      for (int j = 0; j < 300; ++j) inside += region.contains(Vec2(i + unit(), j + unit()) / 300);
  EXPECT_NEAR(covered, inside / 9e4, 2e-3);
}

TEST_P(OnModel, PointsOfTheModelAreTheirOwnClosestPoints) {
  const ModelProjector projector(brep);
  for (int i = 0; i < 3000; ++i) ASSERT_LT(projector.closest(point_at(random_place())).distance, 1e-9);
}

TEST_P(OnModel, NoPointOfTheModelIsNearerThanTheClosest) {
  const ModelProjector projector(brep);
  const Scan dense = tessellate(model, 0.02);
  for (int i = 0; i < 300; ++i) {
    const Vec3 near = point_at({static_cast<int>(random() % model.faces.size()), {unit(), unit()}});
    const Vec3 point = near + (i % 2 ? 1 : 60) * Vec3(unit() - 0.5, unit() - 0.5, unit() - 0.5);
    const auto [place, distance] = projector.closest(point);
    ASSERT_NEAR((point_at(place) - point).norm(), distance, 1e-9);
    double nearest = distance;
    for (const Vec3& other : dense.points) nearest = std::min(nearest, (other - point).norm());
    bool on_face = false;
    for (int k = 0; k < 16; ++k) {
      const Place beside{place.face, place.uv + 1e-4 * Vec2(std::cos(k * pi / 8), std::sin(k * pi / 8))};
      if (!regions[place.face].contains(beside.uv)) continue;
      on_face = true;
      nearest = std::min(nearest, (point_at(beside) - point).norm() + 1e-4);
    }
    ASSERT_TRUE(on_face);
    ASSERT_LE(distance, nearest + 1e-7);
  }
}

TEST_P(OnModel, PointsTakenInTurnHaveTheFeetThatEachHasAlone) {
  const ModelProjector projector(brep);
  std::vector<Vec3> points;
  for (int cluster = 0; cluster < 40; ++cluster) {
    const Vec3 middle = point_at(random_place());
    for (int i = 0; i < 25; ++i) {
      const Place near = projector.closest(middle + 0.2 * Vec3(unit() - 0.5, unit() - 0.5, unit() - 0.5)).place;
      points.emplace_back(point_at(near) + Vec3(0.001, 0.002, 0));
    }
  }
  const std::vector<ModelProjector::Result> feet = projector.closest_in_turn(points, 0.005);
  for (std::size_t i = 0; i < points.size(); ++i) {
    ASSERT_NEAR(feet[i].distance, projector.closest(points[i]).distance, 1e-5);
    ASSERT_NEAR(feet[i].distance, (point_at(feet[i].place) - points[i]).norm(), 1e-9);
  }
}

TEST_P(OnModel, AHintNeverGivesAResultBeyondGoodEnough) {
  const ModelProjector projector(brep);
  for (int i = 0; i < 500; ++i) {
    const Place place = random_place();
    const Vec3 point = point_at(place) + Vec3(0.001, 0.002, 0);
    const double truth = projector.closest(point).distance;
    EXPECT_NEAR(projector.closest(point, place, 0.005).distance, truth, 1e-6);
    EXPECT_NEAR(projector.closest(point, random_place(), 0.005).distance, truth, 1e-6);
    EXPECT_EQ(projector.closest(point, Place(), 1).distance, truth);
  }
}

TEST(TrimRegion, AgreesWithTheEllipseInEveryPeriod) {
  const TrimRegion region(models::tube(Tube::hole_across_start).faces[0]);
  for (int i = 0; i < 360; ++i) {
    const auto at = [&](double radius) {
      return Vec2(0.02 + i % 5 - 2 + radius * std::cos(radians(i)), 0.5 + radius * std::sin(radians(i)));
    };
    EXPECT_FALSE(region.contains(at(0.1 - 2e-6)));
    EXPECT_TRUE(region.contains(at(0.1 + 2e-6)));
  }
  for (const double u : {0.0, 0.3, 1.0, std::nextafter(0.3, 0.0), -1e-17}) {
    EXPECT_TRUE(region.contains({u, 0.3}));
    EXPECT_FALSE(region.contains({u, 0.01}));
    EXPECT_FALSE(region.contains({u, 0.99}));
  }
}

TEST(TrimRegion, TakesARimThatIsOneStraightLine) {
  Model model = models::tube(Tube::untrimmed);
  model.faces[0].loops = {{straight_line({0.4, 0.2}, {1.4, 0.2})}, {straight_line({1, 0.7}, {0, 0.7})}};
  const TrimRegion region(model.faces[0]);
  for (const double u : {0.0, 0.2, 0.4, 0.9})
    for (const double v : {0.1, 0.5, 0.8}) EXPECT_EQ(region.contains({u, v}), v == 0.5);
  const Scan mesh = tessellate(model, 0.1);
  EXPECT_EQ(border_loops(mesh).size(), 2);
}

TEST(Tessellate, FacesOutwardAndIsTheSameOnAnyNumberOfThreads) {
  const Model model = models::ball(50, 3);
  Scan serial;
  with_threads(1, [&] { serial = tessellate(model, 0.05); });
  const Scan parallel = tessellate(model, 0.05);
  EXPECT_EQ(serial.points, parallel.points);
  EXPECT_EQ(serial.triangles, parallel.triangles);
  EXPECT_NEAR(signed_volume(serial) / (4 * pi / 3 * 50 * 50 * 50), 1, 0.02);
}

TEST(Tessellate, RefusesAToleranceThatWouldNeverEnd) {
  for (const double tolerance : {0.0, -1.0, 1e-9, std::nan("")})
    EXPECT_THROW(tessellate(models::ball(1), tolerance), InputError);
}

TEST(CheckModel, NamesWhatIsMalformed) {
  const auto expect_fault = [](Model model, const std::function<void(Model&)>& damage, const char* words) {
    check_model(model);
    damage(model);
    EXPECT_THAT([&] { check_model(model); }, testing::ThrowsMessage<ModelError>(testing::HasSubstr(words)));
  };
  const Model sheet = models::trimmed_sheet();
  expect_fault(
      sheet, [](Model& model) { model.faces.clear(); }, "no faces");
  expect_fault(
      sheet, [](Model& model) { model.faces[0].surface.u.values[6] = 2; }, "knots");
  expect_fault(
      sheet, [](Model& model) { model.faces[0].surface.points[3].x() = std::nan(""); }, "control points");
  expect_fault(
      sheet, [](Model& model) { model.faces[0].loops[0].pop_back(); }, "does not close");
  expect_fault(
      sheet, [](Model& model) { std::swap(model.faces[0].loops[0], model.faces[0].loops[1]); }, "wrong way");
  expect_fault(
      models::tube(Tube::wavy_rims), [](Model& model) { model.faces[0].loops.pop_back(); }, "two rims");
  expect_fault(
      models::ball(1), [](Model& model) { model.seams.push_back(model.seams[0]); }, "free side");
}

}  // namespace
}  // namespace nurbify
