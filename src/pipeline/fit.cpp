// The whole job: survey the scan, fit each body as the shape that suits it, and measure the result.
#include "nurbify/fit.h"

#include <fmt/format.h>

#include <set>

#include "brep/closest_point.h"
#include "brep/move_face.h"
#include "core/parallel.h"
#include "core/random.h"
#include "core/words.h"
#include "features/exported/rounding.h"
#include "pipeline/advice.h"
#include "pipeline/align.h"
#include "pipeline/body/repair_defects.h"
#include "pipeline/check_options.h"
#include "pipeline/measure_fit.h"
#include "pipeline/placement.h"
#include "pipeline/plan/fit_bodies.h"
#include "pipeline/prepared_scan.h"
#include "pipeline/sampling/understand.h"
#include "pipeline/symmetric_bodies.h"
#include "pipeline/wall/walls.h"
#include "symmetry/find_plane.h"

namespace nurbify {
namespace {

constexpr double finest_tolerance = 1e-7;
// No symmetric surface can pass closer to the points than half of what the halves differ by.
constexpr double asymmetry_margin = 1.5;

// The multiple of a normal distribution's deviation that all but `share` of its values lie within.
double sigmas_holding_all_but(double share) {
  double low = 0, high = 8;
  for (int step = 0; step < 30; ++step)
    (std::erfc((low + high) / 2 / std::sqrt(2.0)) > share ? low : high) = (low + high) / 2;
  return high;
}

FitGoal goal_of(const FitOptions& options, const Survey& survey, double tolerance, std::size_t points,
                double lost_share, double asymmetry) {
  // Lost points use up their part of the allowance. If they leave too little, the rest is fitted as if they were not
  // there.
  const double allowed = options.outliers_pct / 100, left = allowed - lost_share;
  const double miss_share = goal_share_of_misses * (left > 0.1 * allowed ? left : allowed);
  // No surface can pass closer to the points than their noise, except by following it.
  const double noise_floor =
      survey.noise.sigma * sigmas_holding_all_but(std::max(miss_share, 1.0 / static_cast<double>(points)));
  FitGoal goal{.tolerance = std::max({goal_share_of_tolerance * tolerance, 1.05 * noise_floor,
                                      asymmetry_margin * asymmetry, finest_tolerance}),
               .miss_share = miss_share,
               .fairing = options.fairing,
               .smoothing = options.smoothing};
  // A fit that only just holds has lost its small features, so the aim is a third of the misses that noise leaves.
  const double by_noise = std::erfc(goal.tolerance / (std::sqrt(2.0) * survey.noise.sigma + 1e-300));
  if (miss_share > 0) goal.aim = std::min(1.0, 0.33 + 1.2 * by_noise / miss_share);
  return goal;
}

// Gives the options their mirror plane, or takes their symmetry away. Returns the tolerance that the plane needs.
double settle_symmetry(const Scan& centred, const Survey& survey, FitOptions& options, FitResult& result) {
  std::optional<MirrorPlane>& plane = options.symmetry->plane;
  const double tolerance = options.tolerance->value;
  const Scan inliers{centred.triangles.empty() ? pick(centred.points, survey.inliers) : std::vector<Vec3>()};
  const Scan& scan = centred.triangles.empty() ? inliers : centred;
  const std::optional<FoundPlane> found = plane ? FoundPlane{*plane, tolerance_needed_by(*plane, scan, options.seed)}
                                                : find_mirror_plane(scan, tolerance, options.seed);
  const double needed = found ? found->needed_tolerance : HUGE_VAL;
  if (!plane && (!found || found->needed_by_features > tolerance)) {
    result.warnings.push_back(
        fmt::format("the scan has no mirror plane{}, so the model is an ordinary fit",
                    found ? fmt::format(" within the tolerance (the best would need about --tolerance {:.2g})",
                                        survey.size * std::max(asymmetry_margin * needed, found->needed_by_features))
                          : ""));
    options.symmetry.reset();
    return 0;
  }
  if (needed > tolerance)
    result.warnings.push_back(
        fmt::format("the scan's halves differ by about {:.2g}, and the model is their mean", 2 * survey.size * needed));
  plane = found->plane;
  result.symmetry_plane = {plane->normal, survey.size * plane->offset + plane->normal.dot(survey.centre)};
  return needed;
}

std::vector<BodyFit> with_images(std::vector<BodyFit> fits, const MirrorPlane& plane) {
  std::vector<BodyFit> all;
  for (BodyFit& fit : fits) {
    if (fit.has_image) {
      BodyFit& image = all.emplace_back(BodyFit{mirror_image(fit.model, plane), fit.report});
      if (fit.wall) image.wall = mirror_image(*fit.wall, plane);
    }
    all.push_back(std::move(fit));
  }
  return all;
}

void add_body(BodyFit fit, const Survey& survey, ScannedSide& scanned, FitResult& result) {
  for (Face& face : fit.model.faces) {
    move_face(face, {survey.size, survey.centre});
    scanned.faces.push_back(static_cast<int>(result.model.faces.size() + (&face - fit.model.faces.data())));
  }
  append_model(scanned.model, fit.model);
  if (fit.wall) {
    fit.model = std::move(*fit.wall);
    for (Face& face : fit.model.faces) move_face(face, {survey.size, survey.centre});
    fit.report.faces = fit.model.faces.size();
    fit.report.closed = true;
  }
  for (Rounding& rounding : fit.roundings) {
    for (int& face : rounding.faces) face += static_cast<int>(result.model.faces.size());
    result.roundings.push_back(std::move(rounding));
  }
  append_model(result.model, std::move(fit.model));
  if (fit.is_cavity && !fit.wall) result.cavities.push_back(static_cast<int>(result.bodies.size()));
  result.bodies.push_back(fit.report);
  result.points_used += fit.points_used;
  result.parametric_mean += survey.size * fit.parametric_sum;
  result.warnings.insert(result.warnings.end(), fit.warnings.begin(), fit.warnings.end());
  result.recognised.insert(result.recognised.end(), fit.recognised.begin(), fit.recognised.end());
}

std::vector<std::string> without_repeats(const std::vector<std::string>& warnings) {
  std::vector<std::string> distinct;
  for (auto warning = warnings.begin(); warning != warnings.end(); ++warning) {
    if (std::find(warnings.begin(), warning, *warning) != warning) continue;
    const auto count = std::ranges::count(warnings, *warning);
    distinct.push_back(count > 1 ? fmt::format("for {} bodies, {}", count, *warning) : *warning);
  }
  return distinct;
}

// Each body is sound by itself, but nothing has kept them out of each other.
void warn_of_crossing_bodies(double chord_error, FitResult& result) {
  std::vector<int> body_of_face;
  for (int body = 0; body < result.bodies.size(); ++body)
    body_of_face.insert(body_of_face.end(), result.bodies[body].faces, body);
  std::set<std::pair<int, int>> pairs;
  for (const Crossing& crossing : find_crossings(to_brep(result.model), chord_error))
    if (body_of_face[crossing.a.face] != body_of_face[crossing.b.face])
      pairs.insert(std::minmax(body_of_face[crossing.a.face], body_of_face[crossing.b.face]));
  if (!pairs.empty())
    result.warnings.push_back(fmt::format("separate bodies touch or pass through each other ({}), and are not merged",
                                          counted(pairs.size(), "pair")));
}

// `given` is the scan as it was read, whose numbers still show how they were rounded.
FitResult fit_and_measure(const Scan& scan, const Scan& given, const FitOptions& options) {
  const Progress progress(options.progress);
  Stopwatch stopwatch;
  progress.report("surveying the scan");
  Survey survey = survey_scan(scan, options.seed);
  if (!scan.triangles.empty()) survey.rounding = rounding_of(given.points, survey.size) / survey.size;
  Understanding understood = understand(scan, options, survey, progress);
  FitResult result{.points = scan.points.size(), .diagonal = diagonal(scan), .noise = understood.noise * survey.size};
  result.model.unit = options.unit;
  result.recognised = std::move(understood.recognised);
  FitOptions& centred_options = understood.options;
  result.tolerance =
      options.tolerance ? options.tolerance->resolve(result.diagonal) : understood.tolerance * survey.size;
  double asymmetry = 0;
  if (options.symmetry) {
    progress.report("seeking the mirror plane");
    asymmetry = settle_symmetry(understood.scan, survey, centred_options, result);
    stopwatch.lap("symmetry");
  }
  const auto job_losing = [&](double lost_share) {
    const FitGoal goal =
        goal_of(options, survey, centred_options.tolerance->value, result.points, lost_share, asymmetry);
    return Job{centred_options, progress, stopwatch, survey.noise, goal, survey.size};
  };
  Tally cleaning;
  FittedBodies fitted = *fit_bodies(std::move(understood.scan), survey, job_losing);
  if (options.thicken) add_walls(fitted.fits, scan, survey, job_losing(0));
  if (centred_options.symmetry) fitted.fits = with_images(std::move(fitted.fits), *centred_options.symmetry->plane);
  ScannedSide scanned;
  result.attempts = std::move(fitted.attempts);
  result.budget_spent = fitted.budget_spent;
  for (BodyFit& fit : fitted.fits) {
    cleaning.add(fit.cleaning);
    add_body(std::move(fit), survey, scanned, result);
  }
  result.warnings = without_repeats(result.warnings);
  const auto is_part = [](const BodyReport& body) { return body.shape == Shape::part; };
  if (options.round && std::none_of(result.bodies.begin(), result.bodies.end(), is_part))
    result.warnings.emplace_back("--round changed nothing, since no body is a part with exact faces");
  if (result.budget_spent)
    result.warnings.emplace_back("the budget of work ran out, so this is the best valid model that had been found");
  if (result.bodies.size() > 1)
    warn_of_crossing_bodies(crossing_chord_error(result.tolerance / survey.size) * survey.size, result);
  result.cleaning = cleaning.sentences();
  result.parametric_mean /= static_cast<double>(result.points_used);
  const double astray_share = measure_fit(scan, scanned, options.outliers_pct, progress, result);
  if (!result.tolerance_met) result.advice = advice_for(scan.points, result, options, survey, astray_share);
  stopwatch.lap("measure");
  result.seconds = stopwatch.laps();
  return result;
}

// The search for a plane passes over the smallest features and the outline, so only the model shows whether one holds.
FitResult symmetric_if_it_serves(const Scan& scan, const Scan& given, FitOptions options) {
  FitResult symmetric = fit_and_measure(scan, given, options);
  if (symmetric.tolerance_met || !symmetric.symmetry_plane || options.symmetry->plane) return symmetric;
  options.symmetry.reset();
  try {
    FitResult ordinary = fit_and_measure(scan, given, options);
    if (!ordinary.tolerance_met) return symmetric;
    ordinary.warnings.insert(ordinary.warnings.begin(),
                             fmt::format("a symmetric model kept only {:.4g}% of the points within the tolerance, so "
                                         "the model is an ordinary fit",
                                         symmetric.deviation.within_pct));
    double spent = 0;
    for (const auto& [stage, seconds] : symmetric.seconds) spent += seconds;
    ordinary.seconds.emplace(ordinary.seconds.begin(), "symmetry", spent);
    return ordinary;
  } catch (const ModelError&) {
    return symmetric;
  }
}

}  // namespace

FitResult fit(const Scan& scan, const FitOptions& options) {
  check_options(options);
  FitResult result;
  with_threads(options.threads, [&] {
    const PreparedScan prepared(scan, options.origin);
    result = symmetric_if_it_serves(prepared.scan(), scan, prepared.options_for(options));
    result.transform = prepared.motion();
    prepared.restore_piles(result.distances, result.warnings, [&](const Vec3& place) {
      return ModelProjector(to_brep(result.model)).closest(place).distance;
    });
    if (options.align) align_result(result, options.origin.has_value());
    if (result.symmetry_plane && prepared.motion())
      result.symmetry_plane->offset -= result.symmetry_plane->normal.dot(prepared.motion()->topRightCorner<3, 1>());
  });
  for (std::string& warning : placement_warnings(result.model)) result.warnings.push_back(std::move(warning));
  return result;
}

}  // namespace nurbify
