#include "features/scanned/samples.h"

#include <numeric>

#include "core/parallel.h"
#include "core/random.h"

namespace nurbify {

Samples::Samples(const HalfEdgeMesh& mesh, bool is_blunted, double noise, double tolerance)
    : Accuracy(accuracy_of(noise, tolerance)),
      mesh(mesh),
      is_blunted(is_blunted),
      list_(mesh.points.size()),
      first_(mesh.points.size() + 1) {
  constexpr double least_slack = radians(0.7), most_slack = radians(20);
  for (int h = 0; h < mesh.twins.size(); ++h) {
    ++first_[tail(mesh, h)];
    first_[head(mesh, h)] += mesh.twins[h] < 0;
  }
  std::partial_sum(first_.begin(), first_.end(), first_.begin());
  neighbours_.resize(first_.back());
  std::vector<Vec3> areas(list_.size(), Vec3::Zero());
  for (int t = 0; t < mesh.triangles.size(); ++t) {
    const Vec3 area = area_vector(mesh, mesh.triangles[t]);
    for (int h = 3 * t; h < 3 * t + 3; ++h) {
      areas[tail(mesh, h)] += area;
      neighbours_[--first_[tail(mesh, h)]] = head(mesh, h);
      if (mesh.twins[h] < 0) neighbours_[--first_[head(mesh, h)]] = tail(mesh, h);
    }
  }
  // Raising one corner of a polygon tilts it by the height times the chord between the next corners, over twice the
  // area.
  const auto describe = [&](int vertex) {
    const std::span<const int> ring = neighbours(vertex);
    const auto count = static_cast<double>(std::max<std::size_t>(1, ring.size()));
    double length = 0;
    for (const int other : ring) length += (mesh.points[other] - mesh.points[vertex]).norm() / count;
    const double area = areas[vertex].norm(), slack = this->noise * std::sqrt(3 * count) * length / (2 * area + 1e-300);
    list_[vertex] = {mesh.points[vertex], areas[vertex].normalized(),
                     static_cast<float>(std::clamp(slack, least_slack, most_slack)), static_cast<float>(length)};
    return Vec2(area, area * std::sqrt(area / 3));
  };
  const Vec2 sums = parallel_sum(list_.size(), Vec2::Zero().eval(), describe);
  spacing = sums[1] / sums[0];
  blunting = std::max(is_blunted ? 0.6 * spacing : 0, 3 * this->noise);
}

std::vector<ScanSample> Samples::some_of(const std::vector<int>& vertices, std::size_t most) const {
  return pick(list_, pick(vertices, random_subset(vertices.size(), most)));
}

}  // namespace nurbify
