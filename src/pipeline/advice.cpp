#include "pipeline/advice.h"

#include <fmt/format.h>

#include "core/geometry.h"
#include "core/random.h"
#include "core/statistics.h"
#include "scan/noise.h"

namespace nurbify {
namespace {

// Empty if no point is out of tolerance.
std::string locate_misses(const std::vector<Vec3>& points, const FitResult& result) {
  constexpr double spot_radius = 0.05;  // of the diagonal
  constexpr double left_out_tolerances = 5, least_share_of_spot = 0.05;
  std::vector<int> missed;
  for (int i = 0; i < points.size(); ++i)
    if (result.distances[i] > result.tolerance) missed.push_back(i);
  if (missed.empty()) return "";
  missed = pick(missed, random_subset(missed.size(), 2000));
  const std::vector<Vec3> places = pick(points, missed);
  const PointIndex index(places);
  const double radius = spot_radius * result.diagonal;
  std::vector<Neighbour> found, most;
  Vec3 spot = places[0];
  for (const Vec3& place : places) {
    index.within(place, radius, found);
    if (found.size() > most.size()) std::tie(most, spot) = std::pair(found, place);
  }
  std::vector<double> distances;
  for (const Neighbour& neighbour : most) distances.push_back(result.distances[missed[neighbour.index]]);
  std::vector<Vec3> around;
  for (const Vec3& point : points)
    if ((point - spot).squaredNorm() < square(radius)) around.push_back(point);
  around = pick(around, random_subset(around.size(), 20000));

  const char* cause = median(distances) > left_out_tolerances * result.tolerance ? "the model leaves something out"
                      : 2 * estimate_noise(around, PointIndex(around)).sigma > result.tolerance
                          ? "the scan is rough, or its sheets lie too close together to be told apart"
                          : "the scan has edges or detail that the surfaces round off";
  const double share = static_cast<double>(most.size()) / static_cast<double>(missed.size());
  return fmt::format(
      "the misses {} within {:.2g} of ({:.6g}, {:.6g}, {:.6g}), where {}",
      share < least_share_of_spot ? "are scattered, and thickest" : fmt::format("gather, {:.0f}% of them", 100 * share),
      radius, spot.x(), spot.y(), spot.z(), cause);
}

std::string what_to_try(const FitResult& result, const FitOptions& options, const Survey& survey, double astray_share) {
  const auto rounded_up = [](double value) {
    const double digit = std::pow(10, std::floor(std::log10(value)) - 1);
    return std::ceil(value / digit) * digit;
  };
  const std::string more_work = fmt::format("--budget {:g}", 4 * options.budget);
  const std::string more_detail = options.control_points ? "more --control-points" : "a finer mesh";
  if (astray_share > 0)
    return fmt::format(
        "{:.2g}% of the model swings away between the mesh's vertices, by up to {:.3g}; try {}, or --tolerance {:.2g}",
        100 * astray_share, *result.max_from_mesh, result.budget_spent ? more_work : more_detail,
        rounded_up(std::max(*result.max_from_mesh / 2, result.deviation.needed_tolerance)));
  const std::string looser =
      fmt::format("--tolerance {:.2g} or --outliers {:.2g}", rounded_up(result.deviation.needed_tolerance),
                  rounded_up(100 - result.deviation.within_pct));
  if (result.budget_spent) return fmt::format("try {}, {}", more_work, looser);
  if (options.control_points) return "try more --control-points, or leave them out";
  if (100 * survey.outlier_share > options.outliers_pct)
    return fmt::format("{:.2g}% of the points are outliers; try {}", 100 * survey.outlier_share, looser);
  if (result.tolerance < 3 * result.noise)
    return fmt::format("the scan's noise is about {:.2g}, and a smooth surface cannot follow it; try {}", result.noise,
                       looser);
  return "try " + looser;
}

}  // namespace

std::string advice_for(const std::vector<Vec3>& points, const FitResult& result, const FitOptions& options,
                       const Survey& survey, double astray_share) {
  const std::string where = astray_share > 0 ? "" : locate_misses(points, result);
  return (where.empty() ? "" : where + "; ") + what_to_try(result, options, survey, astray_share);
}

}  // namespace nurbify
