// The middle of the wall is fitted as one sheet. Each point takes its (u, v) from its foot on that, and keeps it, so
// the two sides lie over each other and share their trims.
#include "pipeline/sampling/fit_wall.h"

#include "brep/trim_loops.h"
#include "fit/skin/between_sides.h"
#include "fit/trim/trim.h"
#include "pipeline/single_face/choose_chart.h"
#include "pipeline/single_face/face_problem.h"

namespace nurbify {
namespace {

constexpr double middle_tolerance = 0.1;  // of the thickness
constexpr double rim_accuracy = 1e-8;
constexpr double rim_slack = 0.5;  // in tolerances: the rim has points of its own, which it must pass close to

// How far each place lies from the outline and the holes.
std::vector<double> distances_to_rims(const FlatRegion& region, const std::vector<Vec2>& flat, double accuracy) {
  std::vector<Vec3> rims;
  for (const Polygon& polygon : region) {
    const ClosedPath path = path_of(polygon);
    const int steps = static_cast<int>(std::clamp(path.length() / accuracy, 8.0, 1e5));
    for (int k = 0; k < steps; ++k) rims.push_back(path.at(path.length() * k / steps));
  }
  const PointIndex index(rims);
  std::vector<double> distances;
  for (const Vec2& place : flat)
    distances.push_back(std::sqrt(index.nearest({place.x(), place.y(), 0}).squared_distance));
  return distances;
}

Surface fitted_sheet(std::vector<Sample> samples, const Vec2& extent, const FitGoal& goal, const Job& job) {
  Fitter fitter({std::move(samples),
                 Adjacency(1),
                 {extent},
                 {first_breaks(extent, false, job.options)},
                 single_face_space({3, 3}, false)},
                goal, job.progress);
  fitter.refine(std::array{1, 1});
  return fitter.surfaces()[0];
}

}  // namespace

Outcome<Model> fit_wall(const std::vector<Vec3>& points, const ThinWall& wall, const Job& job) {
  job.progress.report("parting the sides of the wall");
  const std::vector<WallPlace> places = places_in_wall(points, wall);
  HalfEdgeMesh middles;
  for (const WallPlace& place : places) middles.points.push_back(place.middle);
  Job loose = job;
  loose.goal = {.tolerance = std::max(middle_tolerance * wall.thickness, job.goal.tolerance), .miss_share = 0.05};
  loose.noise.sigma = loose.goal.tolerance / 3;
  const std::optional<Chart> chart = places.empty() ? std::nullopt : choose_chart(middles, loose);
  job.stopwatch.lap("parameterize");
  if (!chart || chart->period > 0) return Failure{"the middle of the wall is not one open sheet"};
  const UnitChart unit = to_unit_square(*chart, 0.05);
  std::vector<Sample> samples;
  for (std::size_t i = 0; i < points.size(); ++i)
    samples.push_back({.point = middles.points[i], .home = {0, unit.uv[i]}, .anchored = true});
  const Surface middle = fitted_sheet(samples, unit.extent, loose.goal, job);

  const SurfaceEvaluator evaluator(middle);
  std::vector<Vec2> flat;
  std::vector<double> heights;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const FootPoint foot = evaluator.foot_point(points[i], unit.uv[i]);
    samples[i] = {.point = points[i], .home = {0, foot.uv}, .anchored = true};
    flat.emplace_back(foot.uv.cwiseProduct(unit.extent));
    heights.push_back((points[i] - places[i].middle).dot(foot.at.normal()));
  }
  std::vector<FlatRegion> regions = flat_regions(cover_points(flat, 0), flat, 0);
  if (regions.size() != 1) return Failure{"the wall is not in one piece"};
  const Outcome<Trimmed> trimmed = trim(middle, regions,
                                        {.extent = unit.extent,
                                         .tolerance = rim_slack * job.goal.tolerance,
                                         .fill_holes = job.options.holes == Holes::fill});
  if (!trimmed) return trimmed.failure();

  // A point between the sides, and beside an outline, is on the rim.
  const std::vector<double> inward = distances_to_rims(regions[0], flat, job.goal.tolerance);
  std::array<std::vector<Sample>, 2> sides;
  for (std::size_t i = 0; i < points.size(); ++i)
    if (inward[i] > wall.thickness / 2 || std::abs(heights[i]) > places[i].half_thickness - job.goal.tolerance)
      sides[heights[i] < 0].push_back(samples[i]);
  if (sides[0].empty() || sides[1].empty()) return Failure{"the wall's points lie on one side"};
  const Face& outline = trimmed->faces[0];
  const auto side = [&](int which) {
    return run_on_under(fitted_sheet(std::move(sides[which]), unit.extent, job.goal, job), outline.loops);
  };
  const Surface front = side(0), back = side(1);
  job.stopwatch.lap("fit");
  return solid_between(front, back, outline.loops, rim_accuracy);
}

}  // namespace nurbify
