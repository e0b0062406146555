#include "param/local_map.h"

#include "core/dense.h"
#include "core/parallel.h"
#include "scan/outline.h"
#include "scan/principal_axes.h"

namespace nurbify {

std::vector<Vec2> extend_chart(std::span<const Vec3> charted, const Chart& chart, std::span<const Vec3> points) {
  const PointIndex index(charted);
  std::vector<Eigen::Matrix<double, 2, 3>> slopes(charted.size());
  parallel_for(charted.size(), [&](std::size_t i) {
    thread_local std::vector<Neighbour> found;
    index.nearest(charted[i], 12, found);
    const Eigen::Matrix<double, 3, 2> plane = principal_axes(charted, found).axes.rightCols<2>();
    Eigen::Matrix2d gram = (1e-6 * found.back().squared_distance + 1e-100) * Eigen::Matrix2d::Identity(),
                    moments = Eigen::Matrix2d::Zero();
    for (const Neighbour& neighbour : found) {
      const Vec2 offset = plane.transpose() * (charted[neighbour.index] - charted[i]);
      gram += offset * offset.transpose();
      moments += flat_offset(chart.flat[i], chart.flat[neighbour.index], chart.period) * offset.transpose();
    }
    slopes[i] = moments * gram.inverse() * plane.transpose();
  });
  std::vector<Vec2> flat(points.size());
  parallel_for(points.size(), [&](std::size_t i) {
    thread_local std::vector<Neighbour> found;
    index.nearest(points[i], 3, found);
    const Vec2& origin = chart.flat[found[0].index];
    Vec3 sum = Vec3::Zero();
    for (const auto& [near, squared_distance] : found) {
      const Vec2 guess =
          flat_offset(origin, chart.flat[near], chart.period) + slopes[near] * (points[i] - charted[near]);
      sum += guess.homogeneous() / (squared_distance + 1e-100);
    }
    flat[i] = origin + sum.hnormalized();
    if (chart.period > 0) flat[i].x() -= chart.period * std::floor(flat[i].x() / chart.period);
  });
  return flat;
}

ChartLifter::ChartLifter(std::span<const Vec2> flat, std::span<const Vec3> points, int neighbours)
    : flat_(in_space(flat)), points_(points), index_(flat_), neighbours_(neighbours) {}

double ChartLifter::distance_to_data(const Vec2& place) const {
  return std::sqrt(index_.nearest(in_space(place)).squared_distance);
}

Vec3 ChartLifter::operator()(const Vec2& place) const {
  using Terms = Eigen::Matrix<double, 6, 1>;
  thread_local std::vector<Neighbour> found;
  index_.nearest(in_space(place), neighbours_, found);
  const double squared_reach = found.back().squared_distance + 1e-100;
  // Damping the curvature a little keeps a one-sided neighbourhood from swinging the quadratic.
  Eigen::Matrix<double, 6, 6> gram = Terms(1e-12, 1e-9, 1e-9, 1e-3, 1e-3, 1e-3).asDiagonal();
  Eigen::Matrix<double, 6, 3> moments = decltype(moments)::Zero();
  for (const auto& [near, squared_distance] : found) {
    const Vec2 d = (flat_[near].head<2>() - place) / std::sqrt(squared_reach);
    const Terms terms(1, d.x(), d.y(), d.x() * d.x(), d.x() * d.y(), d.y() * d.y());
    const double weight = std::exp(-2 * squared_distance / squared_reach);
    gram.noalias() += weight * terms * terms.transpose();
    moments.noalias() += weight * terms * points_[near].transpose();
  }
  return solve_positive(gram, moments).row(0);
}

ChartPoints complete_domain(std::span<const Vec2> flat, std::span<const Vec3> points, const Box2& box) {
  constexpr int neighbours = 30;
  const double step = std::sqrt(box.volume() / std::clamp(static_cast<double>(points.size()) / 6, 100.0, 2500.0));
  const Eigen::Vector2i steps = (box.sizes() / step).array().ceil().cast<int>();
  // The front sees the data at the grid's spacing too, so that it takes in their shape and not their noise.
  const ChartLifter data(flat, points, neighbours);
  ChartPoints known;
  std::vector<Vec2> open;
  for (int i = 0; i <= steps.x(); ++i) {
    for (int j = 0; j <= steps.y(); ++j) {
      const Vec2 place = box.min() + box.sizes().cwiseProduct(Vec2(1.0 * i / steps.x(), 1.0 * j / steps.y()));
      if (data.distance_to_data(place) > 0.7 * step) {
        open.push_back(place);
      } else {
        known.flat.push_back(place);
        known.points.push_back(data(place));
      }
    }
  }
  ChartPoints added;
  for (std::size_t left = open.size() + 1; !open.empty() && open.size() < left && !known.flat.empty();) {
    left = open.size();
    const ChartPoints behind = known;
    const ChartLifter front(behind.flat, behind.points, neighbours);
    std::erase_if(open, [&](const Vec2& place) {
      if (front.distance_to_data(place) > 1.2 * step) return false;
      for (ChartPoints* set : {&known, &added}) {
        set->flat.push_back(place);
        set->points.push_back(front(place));
      }
      return true;
    });
  }
  return added;
}

}  // namespace nurbify
