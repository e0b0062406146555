// Each way to a far side that suits the body is tried in turn, until the solid is valid and as thick as was asked.
#include "pipeline/wall/walls.h"

#include <fmt/format.h>

#include "brep/checks/folds.h"
#include "brep/closest_point.h"
#include "brep/face_surface.h"
#include "brep/tessellate.h"
#include "core/budget.h"
#include "core/parallel.h"
#include "core/random.h"
#include "core/statistics.h"
#include "core/words.h"
#include "pipeline/body/repair_defects.h"
#include "pipeline/wall/far_side.h"
#include "wall/close_wall.h"

namespace nurbify {
namespace {

constexpr double wall_rim_accuracy = 4e-8;  // of the diagonal
constexpr std::size_t gauged_points = 4000, voting_triangles = 300, most_places_named = 3;
constexpr double thin_tolerances = 2, thinnest_share = 0.5, most_thin_points = 0.03;
constexpr double place_radius = 0.1;  // of the diagonal: rounded points within it are named as one place
constexpr int most_wall_halvings = 8, wall_bisections = 3;
constexpr double work_for_thinner_walls = 20;  // in the units of core/budget.h

struct Wall {
  Model solid;
  std::vector<std::string> warnings;
};

// A deep shell may have been turned over to face out of its hollow.
bool faces_as_triangles(const Model& model, const Scan& mesh, const Survey& survey, double tolerance) {
  const Brep brep = to_brep(model);
  const ModelProjector projector(brep);
  double agreement = 0;
  for (const int t : random_subset(mesh.triangles.size(), voting_triangles)) {
    const auto [place, distance] = projector.closest((mesh.points[mesh.triangles[t][0]] - survey.centre) / survey.size);
    if (distance < 3 * tolerance)
      agreement += FaceSurface(brep.faces[place.face]).normal(place.uv).dot(area_vector(mesh, mesh.triangles[t]));
  }
  return agreement >= 0;
}

std::string outer_side_of(const Model& model, double tolerance) {
  const Scan mesh = tessellate(model, tolerance);
  Vec3 facing = Vec3::Zero();
  for (const Triangle& triangle : mesh.triangles) facing += area_vector(mesh, triangle);
  if (facing.norm() < surface_area(mesh) / 2) return signed_volume(mesh) > 0 ? "the convex side" : "the hollow side";
  facing.normalize();
  return fmt::format("the side that faces ({:.2f}, {:.2f}, {:.2f})", facing.x(), facing.y(), facing.z());
}

class WallBuilder {
 public:
  WallBuilder(const Survey& survey, const Job& job)
      : survey_(survey), job_(job), tolerance_(job.options.tolerance->value) {}

  Outcome<Wall> build(const BodyFit& near, double thickness) const {
    job_.progress.report(fmt::format("making a wall of {:.3g}", survey_.size * std::abs(thickness)));
    const bool is_part = near.report.shape == Shape::part;
    Outcome<Wall> wall = by_way_of(is_part ? far_side_of_part : far_side_over_faces, near, thickness);
    if (wall || !near.report.closed) return wall;
    Outcome<Wall> anew = by_way_of(far_side_laid_out_anew, near, thickness);
    if (anew && is_part) anew->warnings.push_back(wall.failure().reason + ", so the wall's far side is free-form");
    return anew;
  }

 private:
  Outcome<Wall> by_way_of(decltype(far_side_of_part)* way, const BodyFit& near, double thickness) const {
    try {
      Outcome<FarSide> far = way(near, thickness, job_, survey_);
      return far ? checked(near, std::move(*far), thickness) : far.failure();
    } catch (const ModelError& breakdown) {
      return Failure{breakdown.what()};
    }
  }

  Outcome<Wall> checked(const BodyFit& near, FarSide far, double thickness) const {
    Wall wall;
    if (!far.rounded.empty()) wall.warnings.push_back(on_rounding(far));
    const std::vector<Vec3> vertices = tessellate(far.model, tolerance_).points,
                            points = pick(vertices, random_subset(vertices.size(), gauged_points));
    const Brep near_side = to_brep(near.model);
    const ModelProjector projector(near_side);
    std::vector<double> gauged(points.size());
    parallel_for(
        points.size(), [&](std::size_t i) { gauged[i] = projector.closest(points[i]).distance; }, 128);
    const auto thinnest = std::ranges::min_element(gauged);
    const Vec3& place = points[thinnest - gauged.begin()];
    const double thin = std::abs(thickness) - thin_tolerances * tolerance_;
    if (*thinnest < std::min(thin, thinnest_share * std::abs(thickness)) || quantile(gauged, most_thin_points) < thin)
      return Failure{"it comes out too thin", {place}};
    if (*thinnest < std::max(thin, thinnest_share * std::abs(thickness)))
      wall.warnings.push_back(
          fmt::format("the wall is only {:.3g} thick at {}", survey_.size * *thinnest, coordinates_of(place, survey_)));

    wall.solid = close_wall(near.model, std::move(far.model), thickness > 0, wall_rim_accuracy);
    const Brep solid = to_brep(wall.solid);
    // Chords of the two sides must not reach each other.
    const double chord_error = std::clamp(std::abs(thickness) / 4, 1e-5, crossing_chord_error(tolerance_));
    const Defects defects{find_folds(solid), find_crossings(solid, chord_error)};
    job_.stopwatch.lap("check");
    if (defects.empty()) return wall;
    const auto [face, uv] = defects.places()[0];
    return Failure{"it folds or crosses itself", {evaluate(solid.faces[face].spline, uv)}};
  }

  std::string on_rounding(const FarSide& far) const {
    std::vector<Vec3> places;
    for (const Vec3& point : far.rounded)
      if (std::ranges::none_of(places, [&](const Vec3& place) { return (place - point).norm() < place_radius; }))
        places.push_back(point);
    std::string named;
    for (std::size_t i = 0; i < std::min(places.size(), most_places_named); ++i)
      named += (i > 0 ? ", " : "") + coordinates_of(places[i], survey_);
    if (places.size() > most_places_named) named += " and " + counted(places.size() - most_places_named, "more place");
    return fmt::format(
        "the wall is thicker than a concave radius on {:.2g}% of the area, so its far side is rounded over at {}",
        100 * far.rounded_share, named);
  }

  const Survey& survey_;
  const Job& job_;
  double tolerance_;
};

// Of two digits, so that the figure that the user is given is one that was tried. 0 if none is found down to `least`.
// Each try can cost a whole fit, so once `is_cheap` fails the steps are longer, and the first that works is taken.
double largest_that_works(double failed, double least, const std::function<bool(double)>& works,
                          const std::function<bool()>& is_cheap) {
  const auto shortened = [](double value) { return std::stod(fmt::format("{:.1e}", value)); };
  double good = shortened(failed / 2);
  for (int halving = 1; std::abs(good) < least || !works(good); ++halving) {
    if (std::abs(good) < least || halving == most_wall_halvings) return 0;
    failed = std::exchange(good, shortened(good / (is_cheap() ? 2 : 4)));
  }
  for (int step = 0; step < wall_bisections && is_cheap(); ++step) {
    const double middle = shortened((good + failed) / 2);
    if (middle == good || middle == failed) break;
    (works(middle) ? good : failed) = middle;
  }
  return good;
}

}  // namespace

void add_walls(std::vector<BodyFit>& fits, const Scan& scan, const Survey& survey, const Job& job) {
  const WallBuilder builder(survey, job);
  const double asked = *job.options.thicken, tolerance = job.options.tolerance->value;
  std::vector<double> scales;  // from a thickness as asked to one in the centred frame, along the model's normals
  for (BodyFit& fit : fits) {
    const bool is_open_mesh = !fit.report.closed && !scan.triangles.empty();
    scales.push_back((is_open_mesh && !faces_as_triangles(fit.model, scan, survey, tolerance) ? -1 : 1) / survey.size);
    if (!fit.report.closed && !is_open_mesh)
      fit.warnings.push_back(
          fmt::format("a cloud has no outer side, so {} was taken as that; change the sign of --thicken for the other",
                      outer_side_of(fit.model, tolerance)));
  }
  // A smaller body that has no room for a cavity is its own wall.
  const auto may_stay_solid = [&](std::size_t body) { return body > 0 && fits[body].report.closed && asked < 0; };
  for (std::size_t body = 0; body < fits.size(); ++body) {
    BodyFit& fit = fits[body];
    Outcome<Wall> wall = builder.build(fit, scales[body] * asked);
    if (wall) {
      fit.wall = std::move(wall->solid);
      fit.warnings.insert(fit.warnings.end(), wall->warnings.begin(), wall->warnings.end());
      continue;
    }
    const auto& [reason, places] = wall.failure();
    const std::string why = places.empty() ? reason : reason + " near " + coordinates_of(places[0], survey);
    if (may_stay_solid(body)) {
      fit.warnings.push_back(fmt::format("a smaller body is left solid, as its wall is not valid: {}", why));
      continue;
    }
    // Under the tolerance, a wall fails for being too thin and not too thick.
    const Budget& budget = job.progress.budget();
    const auto is_cheap = [&, end = budget.spent() + job.options.budget * work_for_thinner_walls] {
      return budget.spent() < end;
    };
    const auto works = [&](double thickness) {
      for (std::size_t other = 0; other < fits.size(); ++other)
        if (!may_stay_solid(other) && !builder.build(fits[other], scales[other] * thickness)) return false;
      return true;
    };
    const double largest = largest_that_works(asked, survey.size * tolerance, works, is_cheap);
    throw ModelError(fmt::format(
        "no wall of {:g} is valid: {}; {}", asked, why,
        largest == 0 ? "no thinner one was found either, down to the tolerance; another --tolerance may help"
                     : fmt::format("the largest that was found to work is --thicken {:g}", largest)));
  }
}

}  // namespace nurbify
