#include "pipeline/inspect/align_scan.h"

#include <fmt/format.h>

#include "core/random.h"
#include "core/units.h"
#include "nurbify/report.h"
#include "pose/find_pose.h"
#include "scan/principal_axes.h"

namespace nurbify {
namespace {

constexpr std::size_t searched_points = 50000, fewest_searched_points = 20, best_fit_points = 6000;
constexpr double good_match = 0.7, poor_match = 0.3;

// A scan may be a piece of the part, or hold a table too.
bool is_likely_size(double ratio) { return ratio > 0.3 && ratio < 5; }

// Throws if the scan matches far better in another unit.
void check_unit(const OrientedPoints& samples, const SampledModel& model, Unit unit, double matched_share,
                const Progress& progress) {
  const double ratio =
      principal_axes(samples.points).spread.norm() / principal_axes(model.samples().points).spread.norm();
  if (matched_share > good_match && is_likely_size(ratio)) return;
  // A speck lies flat on any face.
  double best = is_likely_size(ratio) ? std::max(poor_match, 1.5 * matched_share) : poor_match;
  std::optional<Unit> better;
  for (const Unit other : {Unit::millimetre, Unit::centimetre, Unit::metre, Unit::inch}) {
    const double factor = millimetres_in(other) / millimetres_in(unit);
    if (other == unit || !is_likely_size(ratio * factor)) continue;
    OrientedPoints scaled = samples;
    for (Vec3& point : scaled.points) point *= factor;
    if (const double share = find_pose(scaled, model, progress).matched_share; share > best)
      std::tie(best, better) = std::pair(share, other);
  }
  if (better)
    throw InputError(fmt::format("in {} the scan is about {:.3g} times the model's size; it matches with --units {}",
                                 name_of(unit), ratio, name_of(*better)));
}

}  // namespace

RigidMotion align_scan(const Scan& scan, const Brep& brep, Unit unit, const Progress& progress,
                       std::vector<std::string>& warnings) {
  const OrientedPoints samples = oriented_samples(scan, searched_points);
  if (samples.size() < fewest_searched_points)
    throw InputError("the scan has too few points on a surface to be aligned");
  const SampledModel model(brep);
  const FoundPose found = find_pose(samples, model, progress);
  check_unit(samples, model, unit, found.matched_share, progress);
  const BestFit fit = best_fit(brep, pick(scan.points, random_subset(scan.points.size(), best_fit_points)), found.pose,
                               model.diagonal() / 100, progress);
  if (found.matched_share < poor_match)
    warnings.emplace_back(
        "little of the scan matches the model in any pose that was found; they may be different parts");
  if (found.rival) {
    const double turn = Eigen::AngleAxisd(found.rival->linear() * found.pose.linear().transpose()).angle();
    warnings.push_back(fmt::format(
        "another pose, {}, fits as well: the part is symmetric, or the scan shows too little of it",
        turn < radians(1) ? "shifted along it" : fmt::format("turned by {:.0f} degrees", turn / radians(1))));
  }
  return fit.pose.matrix();
}

}  // namespace nurbify
