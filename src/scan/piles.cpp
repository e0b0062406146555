// Candidates are the places that repeat in a sample of the points, and the origin. One is away from the rest if its
// neighbours in the sample are far more distant than is usual.
#include "scan/piles.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "core/disjoint_sets.h"
#include "core/parallel.h"
#include "core/random.h"
#include "core/statistics.h"
#include "core/words.h"
#include "scan/neighbours.h"

namespace nurbify {
namespace {

constexpr std::size_t sample_size = 1 << 14, most_piles = 64;
constexpr int neighbours = 8;
constexpr double far_reaches = 5;

struct ByCoordinates {
  bool operator()(const Vec3& a, const Vec3& b) const { return std::ranges::lexicographical_compare(a, b); }
};

std::size_t count_at(const Scan& scan, const Vec3& place) {
  return parallel_sum(
      scan.points.size(), std::size_t{0}, [&](std::size_t i) { return scan.points[i] == place; }, 1 << 16);
}

// A cone's tip or a box's corner may be far from all else, and repeated for each of its triangles. But those form one
// fan, or two where bodies touch. Missing returns have a fan for each gap, or triangles among themselves.
bool is_pile_in_mesh(const Scan& mesh, const Vec3& place) {
  std::map<Vec3, int, ByCoordinates> rim;
  std::vector<std::array<int, 2>> edges;
  for (const Triangle& triangle : mesh.triangles) {
    const auto corners_there =
        std::ranges::count_if(triangle, [&](int corner) { return mesh.points[corner] == place; });
    if (corners_there == 3 && triangle[0] != triangle[1] && triangle[1] != triangle[2] && triangle[2] != triangle[0])
      return true;
    if (corners_there != 1) continue;
    int* end = edges.emplace_back().data();
    for (const int corner : triangle)
      if (mesh.points[corner] != place)
        *end++ = rim.try_emplace(mesh.points[corner], static_cast<int>(rim.size())).first->second;
  }
  DisjointSets fans(static_cast<int>(rim.size()));
  for (const auto& [a, b] : edges) fans.join(a, b);
  return fans.labels().count > 2;
}

std::vector<Vec3> find_piles(const Scan& scan) {
  std::vector<Vec3> sample = pick(scan.points, random_subset(scan.points.size(), sample_size)), places;
  std::ranges::sort(sample, ByCoordinates());
  std::vector<double> counts;
  for (const Vec3& point : sample) {
    if (places.empty() || places.back() != point) {
      places.push_back(point);
      counts.push_back(0);
    }
    ++counts.back();
  }
  if (places.size() <= neighbours + 1) return {};
  // Where every point is repeated, as the corners of triangles are, a pile has to stand out from that. Welding leaves
  // a mesh only one vertex of it.
  const double least = 2 * median(counts) + 1;
  std::vector<Vec3> piles;
  if (static_cast<double>(count_at(scan, Vec3::Zero())) >= (scan.triangles.empty() ? least : 1))
    piles.emplace_back(Vec3::Zero());
  for (std::size_t i = 0; i < places.size(); ++i)
    if (counts[i] >= least && !places[i].isZero(0)) piles.push_back(places[i]);
  if (piles.empty()) return {};

  const PointIndex index(places);
  std::vector<Neighbour> found;
  const auto reach = [&](const Vec3& place) {
    index.nearest(place, neighbours + 1, found);
    return found.empty() ? HUGE_VAL : std::sqrt(found.back().squared_distance);
  };
  std::vector<double> reaches;
  for (const int i : random_subset(places.size(), 256)) reaches.push_back(reach(places[i]));
  const double far = far_reaches * median(reaches);
  std::erase_if(piles, [&](const Vec3& place) { return !(reach(place) > far); });
  if (piles.size() > most_piles) piles.resize(piles[0].isZero(0));  // so many are a sparse part of the surface
  if (!scan.triangles.empty()) std::erase_if(piles, [&](const Vec3& place) { return !is_pile_in_mesh(scan, place); });
  return piles;
}

}  // namespace

std::vector<int> find_piled_points(const Scan& scan) {
  const std::vector<Vec3> piles = find_piles(scan);
  std::vector<int> piled;
  for (int i = 0; !piles.empty() && i < scan.points.size(); ++i)
    if (std::ranges::find(piles, scan.points[i]) != piles.end()) piled.push_back(i);
  return piled;
}

Scan without_points(const Scan& scan, const std::vector<int>& points) {
  std::vector<int> new_index(scan.points.size());
  for (const int point : points) new_index[point] = -1;
  Scan rest;
  for (std::size_t i = 0; i < scan.points.size(); ++i) {
    if (new_index[i] < 0) continue;
    new_index[i] = static_cast<int>(rest.points.size());
    rest.points.push_back(scan.points[i]);
    if (!scan.normals.empty()) rest.normals.push_back(scan.normals[i]);
  }
  for (const auto& [a, b, c] : scan.triangles)
    if (const Triangle kept{new_index[a], new_index[b], new_index[c]}; std::ranges::min(kept) >= 0)
      rest.triangles.push_back(kept);
  return rest;
}

std::string describe_piles(const Scan& scan, const std::vector<int>& piled) {
  const Vec3& place = scan.points[piled[0]];
  const bool is_one = std::ranges::all_of(piled, [&](int i) { return scan.points[i] == place; });
  return fmt::format("{} {} ({:g}, {:g}, {:g}), away from the rest", counted(piled.size(), "point", "identical points"),
                     is_one ? "at" : "in piles such as that at", place.x(), place.y(), place.z());
}

}  // namespace nurbify
