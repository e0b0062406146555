#include "nurbify/compare.h"

#include <fmt/core.h>

#include "brep/deviation.h"
#include "brep/measures.h"
#include "core/parallel.h"
#include "core/stopwatch.h"
#include "pipeline/centred_options.h"
#include "pipeline/prepared_scan.h"
#include "report/signed_deviation.h"

namespace nurbify {
namespace {

// Both are shares of the model's diagonal. A point farther than the first from the face that the last point led to is
// searched for on all faces, so that a loose tolerance does not blur thin walls.
constexpr double surely_nearest = 1e-4, far_off = 0.05;

FitOptions as_fit_options(const CompareOptions& options) {
  return {.tolerance = options.tolerance,
          .outliers_pct = options.outliers_pct,
          .threads = options.threads,
          .origin = options.origin};
}

double tolerance_for(const Scan& scan, const FitOptions& options, double diagonal) {
  if (options.tolerance) {
    if (options.tolerance->resolve(diagonal) > 0) return options.tolerance->resolve(diagonal);
    throw InputError("all of the scan's points are in one place, so give --tolerance as a length");
  }
  const Survey survey = survey_scan(scan, options.seed);
  return in_centred_frame(options, survey, diagonal).tolerance->value * survey.size;
}

std::string far_apart(double scan_size, double model_size) {
  return fmt::format(
      "the scan lies far from the model (their diagonals are {:.4g} and {:.4g}); check --units, and that the two are "
      "aligned",
      scan_size, model_size);
}

void measure(const Scan& scan, const CompareOptions& options, CompareResult& result) {
  const Progress progress(options.progress);
  Stopwatch stopwatch;
  progress.report("surveying the scan");
  const Brep brep = to_brep(result.model);
  result.diagonal = diagonal(scan);
  result.tolerance = tolerance_for(scan, as_fit_options(options), result.diagonal);
  const double size = approximate_bounds(brep).diagonal().norm();
  // A scan in too large a unit is a speck at the origin. That is often the axis of a round face, where each point is
  // about as near to all of the face, and measuring would take hours.
  if (result.diagonal < far_off * size &&
      ModelProjector(brep).closest(scan.points[0]).distance > 3 * result.diagonal + result.tolerance)
    throw InputError(far_apart(result.diagonal, size));

  std::vector<double> distances(scan.points.size());
  result.signed_distances.resize(scan.points.size());
  project_signed(brep, scan.points, std::min(result.tolerance, surely_nearest * size), progress,
                 [&](std::size_t i, const SignedFoot& foot) {
                   result.signed_distances[i] = foot.distance;
                   distances[i] = std::abs(foot.distance);
                 });
  result.deviation = summarize(distances, result.tolerance, options.outliers_pct / 100);
  result.tolerance_met = result.deviation.needed_tolerance <= result.tolerance;
  if (!result.tolerance_met && result.deviation.mean > far_off * size)
    result.warnings.push_back(far_apart(result.diagonal, size));
  stopwatch.lap("measure");
  result.seconds = stopwatch.laps();
}

}  // namespace

void check_options(const CompareOptions& options) { check_options(as_fit_options(options)); }

CompareResult compare(const Scan& scan, Model model, const CompareOptions& options) {
  check_options(options);
  CompareResult result{.model = std::move(model)};
  with_threads(options.threads, [&] {
    const PreparedScan prepared(scan, options.origin);
    measure(prepared.scan(), options, result);
    result.transform = prepared.motion();
    prepared.restore_piles(result.signed_distances, result.warnings, [&](const Vec3& place) {
      double distance = 0;
      project_signed(to_brep(result.model), std::span(&place, 1), 0, Progress(options.progress),
                     [&](std::size_t, const SignedFoot& foot) { distance = foot.distance; });
      return distance;
    });
  });
  return result;
}

}  // namespace nurbify
