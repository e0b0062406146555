#include "pipeline/body/locate_misses.h"

#include <fmt/format.h>

#include "core/geometry.h"
#include "core/random.h"
#include "core/statistics.h"
#include "scan/noise.h"

namespace nurbify {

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

}  // namespace nurbify
