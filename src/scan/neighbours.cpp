#include "scan/neighbours.h"

#include <limits>
#include <nanoflann.hpp>

namespace nurbify {
namespace {

struct PointSource {
  std::span<const Vec3> points;

  std::size_t kdtree_get_point_count() const { return points.size(); }
  double kdtree_get_pt(std::size_t index, std::size_t axis) const { return points[index][axis]; }
  template <class Box>
  bool kdtree_get_bbox(Box&) const {
    return false;
  }
};

// The two collectors below have the member names that nanoflann calls.
struct NearestCollector {
  using DistanceType = double;
  std::vector<Neighbour>& found;
  std::size_t wanted;

  void sort() {}
  bool full() const { return found.size() == wanted; }
  double worstDist() const { return full() ? found.back().squared_distance : std::numeric_limits<double>::max(); }
  bool addPoint(double squared_distance, unsigned index) {
    if (squared_distance >= worstDist()) return true;
    if (!full()) found.emplace_back();
    auto place = found.end() - 1;
    for (; place != found.begin() && place[-1].squared_distance > squared_distance; --place) *place = place[-1];
    *place = {static_cast<int>(index), squared_distance};
    return worstDist() > 0;  // nothing is nearer than a repeated point, and a scan may repeat one very often
  }
};

struct RadiusCollector {
  using DistanceType = double;
  std::vector<Neighbour>& found;
  double squared_radius;

  void sort() {}
  bool full() const { return true; }
  double worstDist() const { return squared_radius; }
  bool addPoint(double squared_distance, unsigned index) {
    if (squared_distance < squared_radius) found.push_back({static_cast<int>(index), squared_distance});
    return true;
  }
};

}  // namespace

struct PointIndex::Tree {
  PointSource source;
  nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, PointSource>, PointSource, 3> index;

  explicit Tree(std::span<const Vec3> points) : source{points}, index(3, source, {16}) {}
};

PointIndex::PointIndex(std::span<const Vec3> points) : tree_(std::make_unique<Tree>(points)) {}
PointIndex::PointIndex(PointIndex&&) noexcept = default;
PointIndex::~PointIndex() = default;

Neighbour PointIndex::nearest(const Vec3& query) const {
  thread_local std::vector<Neighbour> found;
  nearest(query, 1, found);
  return found.at(0);
}

void PointIndex::nearest(const Vec3& query, int count, std::vector<Neighbour>& found) const {
  found.clear();
  NearestCollector collector{found, static_cast<std::size_t>(count)};
  if (count > 0) tree_->index.findNeighbors(collector, query.data(), {});
}

void PointIndex::within(const Vec3& query, double radius, std::vector<Neighbour>& found) const {
  found.clear();
  RadiusCollector collector{found, radius * radius};
  tree_->index.findNeighbors(collector, query.data(), {});
}

std::vector<Vec3> spaced_out(std::span<const Vec3> points, const PointIndex& index, double spacing,
                             std::vector<Vec3> kept) {
  std::vector<char> covered(points.size());
  std::vector<Neighbour> found;
  const auto cover = [&](const Vec3& point) {
    index.within(point, spacing, found);
    for (const Neighbour& neighbour : found) covered[neighbour.index] = true;
  };
  for (const Vec3& point : kept) cover(point);
  for (std::size_t i = 0; i < points.size(); ++i)
    if (!covered[i]) cover(kept.emplace_back(points[i]));
  return kept;
}

}  // namespace nurbify
