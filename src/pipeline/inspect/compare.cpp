#include "nurbify/compare.h"

#include <fmt/format.h>

#include "brep/deviation.h"
#include "brep/measures.h"
#include "core/parallel.h"
#include "core/sorting.h"
#include "core/stopwatch.h"
#include "pipeline/centred_options.h"
#include "pipeline/inspect/align_scan.h"
#include "pipeline/prepared_scan.h"
#include "report/signed_deviation.h"
#include "scan/motion.h"

namespace nurbify {
namespace {

// Both are shares of the model's diagonal. A point farther than the first from the face that the last point led to is
// searched for on all faces, so that a loose tolerance does not blur thin walls.
constexpr double surely_nearest = 1e-4, far_off = 0.05;
constexpr double foreign = 0.01;  // beyond which a point of an aligned scan is of something else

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
      "aligned, or give --align",
      scan_size, model_size);
}

std::vector<FaceDeviation> deviations_by_face(const std::vector<int>& faces, const CompareResult& result) {
  std::vector<FaceDeviation> all(result.model.faces.size());
  for (std::size_t i = 0; i < faces.size(); ++i) {
    const double distance = result.signed_distances[i];
    FaceDeviation& own = all[faces[i]];
    own.face = faces[i];
    ++own.points;
    own.mean += distance;
    own.rms += square(distance);
    own.within_pct += std::abs(distance) <= result.tolerance ? 100 : 0;
    if (std::abs(distance) > std::abs(own.farthest)) own.farthest = distance;
  }
  std::erase_if(all, [](const FaceDeviation& own) { return own.points == 0; });
  for (FaceDeviation& own : all) {
    for (double* sum : {&own.mean, &own.rms, &own.within_pct}) *sum /= static_cast<double>(own.points);
    own.rms = std::sqrt(own.rms);
  }
  sort_by(
      all, [](const FaceDeviation& own) { return std::abs(own.farthest); }, Order::falling);
  return all;
}

void measure(const Scan& scan, const Brep& brep, const CompareOptions& options, CompareResult& result) {
  const Progress progress(options.progress);
  const double size = approximate_bounds(brep).diagonal().norm();
  // A scan in too large a unit is a speck at the origin. That is often the axis of a round face, where each point is
  // about as near to all of the face, and measuring would take hours.
  if (result.diagonal < far_off * size &&
      ModelProjector(brep).closest(scan.points[0]).distance > 3 * result.diagonal + result.tolerance)
    throw InputError(far_apart(result.diagonal, size));

  std::vector<double> distances(scan.points.size());
  std::vector<int> faces(scan.points.size());
  result.signed_distances.resize(scan.points.size());
  project_signed(brep, scan.points, std::min(result.tolerance, surely_nearest * size), progress,
                 [&](std::size_t i, const SignedFoot& foot) {
                   result.signed_distances[i] = foot.distance;
                   distances[i] = std::abs(foot.distance);
                   faces[i] = foot.face;
                 });
  result.deviation = summarize(distances, result.tolerance, options.outliers_pct / 100);
  result.tolerance_met = result.deviation.needed_tolerance <= result.tolerance;
  result.face_deviations = deviations_by_face(faces, result);
  if (result.tolerance_met) return;
  if (!options.align && result.deviation.mean > far_off * size)
    result.warnings.push_back(far_apart(result.diagonal, size));
  const double reach = std::max(foreign * size, 3 * result.tolerance);
  const auto others = std::ranges::count_if(distances, [&](double distance) { return distance > reach; });
  if (const double pct = 100.0 * static_cast<double>(others) / static_cast<double>(distances.size());
      options.align && pct > options.outliers_pct)
    result.warnings.push_back(fmt::format(
        "{:.3g}% of the points lie far from the model, as those of a fixture or a table would; they did not pull the "
        "alignment, but they count in the deviation",
        pct));
}

}  // namespace

void check_options(const CompareOptions& options) {
  check_options(as_fit_options(options));
  if (options.align && options.origin) throw InputError("--align finds the scan's place itself, so leave out --origin");
}

CompareResult compare(const Scan& scan, Model model, const CompareOptions& options) {
  check_options(options);
  CompareResult result{.model = std::move(model)};
  with_threads(options.threads, [&] {
    const PreparedScan prepared(scan, options.origin);
    const Progress progress(options.progress);
    Stopwatch stopwatch;
    progress.report("surveying the scan");
    const Brep brep = to_brep(result.model);
    result.diagonal = diagonal(prepared.scan());
    result.tolerance = tolerance_for(prepared.scan(), as_fit_options(options), result.diagonal);
    result.transform = prepared.motion();
    std::optional<Scan> aligned;
    if (options.align) {
      result.transform = align_scan(prepared.scan(), brep, result.model.unit, progress, result.warnings);
      aligned = moved({prepared.scan().points}, *result.transform);
      stopwatch.lap("align");
    }
    measure(aligned ? *aligned : prepared.scan(), brep, options, result);
    stopwatch.lap("measure");
    result.seconds = stopwatch.laps();
    prepared.restore_piles(result.signed_distances, result.warnings, [&](const Vec3& place) {
      std::vector<Vec3> pile{place};
      if (aligned) move_points(pile, *result.transform);
      double distance = 0;
      project_signed(brep, pile, 0, progress, [&](std::size_t, const SignedFoot& foot) { distance = foot.distance; });
      return distance;
    });
  });
  return result;
}

}  // namespace nurbify
