#include "report/deviation_map.h"

#include <queue>

#include "core/parallel.h"
#include "core/random.h"
#include "scan/neighbours.h"

namespace nurbify {
namespace {

constexpr std::size_t most_sampled = 200'000, most_farthest = 30'000;
constexpr int blended_points = 4;
// A vertex is unscanned if it is farther from every point than the nearest point is from this many others.
constexpr int points_within_reach = 16;

// The farthest points among those that `sample`, which ascends, leaves out.
std::vector<int> farthest_others(const std::vector<double>& distances, const std::vector<int>& sample) {
  using Entry = std::pair<double, int>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> kept;
  auto next_sampled = sample.begin();
  for (int i = 0; i < distances.size(); ++i) {
    if (next_sampled != sample.end() && *next_sampled == i) {
      ++next_sampled;
    } else if (kept.size() < most_farthest || std::abs(distances[i]) > kept.top().first) {
      if (kept.size() == most_farthest) kept.pop();
      kept.emplace(std::abs(distances[i]), i);
    }
  }
  std::vector<int> indices;
  for (; !kept.empty(); kept.pop()) indices.push_back(kept.top().second);
  return indices;
}

}  // namespace

ShownPoints choose_shown_points(const Brep& brep, const Scan& scan, const std::vector<double>& distances,
                                double tolerance, const Progress& progress) {
  std::vector<int> chosen = random_subset(scan.points.size(), most_sampled);
  ShownPoints shown{.sampled = chosen.size()};
  for (const int index : farthest_others(distances, chosen)) chosen.push_back(index);
  shown.points = pick(scan.points, chosen);
  shown.feet.resize(chosen.size());
  project_signed(brep, shown.points, tolerance, progress, [&](std::size_t i, const SignedFoot& foot) {
    const double measured = distances[chosen[i]];
    shown.feet[i] = foot;
    shown.feet[i].distance = measured < 0 ? measured : std::copysign(measured, foot.distance);
  });
  return shown;
}

std::vector<double> deviation_map(const DisplayMesh& mesh, const ShownPoints& shown, double tolerance) {
  std::vector<Vec3> feet(shown.sampled);
  for (std::size_t i = 0; i < feet.size(); ++i) feet[i] = shown.feet[i].point;
  const PointIndex index(feet);
  const double limit = deviation_colour_range * tolerance;  // so that one stray point does not stain its neighbours

  std::vector<double> map(mesh.vertices.size(), std::numeric_limits<double>::quiet_NaN());
  parallel_for(map.size(), [&](std::size_t i) {
    thread_local std::vector<Neighbour> near, around_nearest;
    const DisplayMesh::Vertex& vertex = mesh.vertices[i];
    index.nearest(vertex.point, blended_points, near);
    if (near[0].squared_distance > mesh.spacing * mesh.spacing) {
      index.nearest(feet[near[0].index], points_within_reach, around_nearest);
      if (near[0].squared_distance > around_nearest.back().squared_distance) return;
    }
    double sum = 0, weights = 0;
    for (const auto& [point, squared_distance] : near) {
      const SignedFoot& foot = shown.feet[point];
      if (foot.normal.dot(vertex.normal) < -0.5) continue;  // on the far side of a thin wall
      const double weight = 1 / (squared_distance + 0.01 * mesh.spacing * mesh.spacing);
      sum += weight * std::clamp(foot.distance, -limit, limit);
      weights += weight;
    }
    if (weights > 0) map[i] = sum / weights;
  });
  return map;
}

}  // namespace nurbify
