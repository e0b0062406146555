// Levin's projection, as in Tekumalla 2005, sections 2.1.3 and 4.2. The reference plane or line is the best one under
// weights that are centred on the query's own foot on it. That non-linear problem is solved by fixed-point iteration,
// where the thesis uses Powell's method. A quadratic over the reference then restores the curvature, so that nothing
// shrinks.
#include "clean/mls.h"

#include <vector>

#include "core/dense.h"
#include "core/geometry.h"
#include "scan/principal_axes.h"

namespace nurbify {
namespace {

constexpr int max_iterations = 8;
constexpr double settled_radii = 2e-3;
constexpr double ridge = 1e-6;  // keeps the terms that the support leaves open at zero

struct Reference {
  Vec3 foot;
  Eigen::Matrix3d axes;  // first those across the plane or line, then those along it
  std::span<const double> weights;
};

Reference find_reference(const Vec3& query, std::span<const Vec3> support, double radius, int axes_across) {
  thread_local std::vector<double> weights;
  weights.resize(support.size());
  Reference reference{query, Eigen::Matrix3d::Identity(), weights};
  const double falloff = -4 / square(radius);
  for (int iteration = 0; iteration < max_iterations; ++iteration) {
    double total = 0;
    Vec3 mean = Vec3::Zero();
    Eigen::Matrix3d moments = Eigen::Matrix3d::Zero();
    for (std::size_t i = 0; i < support.size(); ++i) {
      const Vec3 offset = support[i] - reference.foot;
      weights[i] = std::exp(std::max(-60.0, falloff * offset.squaredNorm()));
      total += weights[i];
      mean += weights[i] * offset;
      moments.noalias() += weights[i] * offset * offset.transpose();
    }
    mean /= total;
    reference.axes = principal_axes(moments / total - mean * mean.transpose()).axes;
    const Vec3 to_centre = reference.foot + mean - query;
    Vec3 foot = query;
    for (int k = 0; k < axes_across; ++k) foot += reference.axes.col(k) * reference.axes.col(k).dot(to_centre);
    const double step = (foot - reference.foot).norm();
    reference.foot = foot;
    if (step < settled_radii * radius) break;
  }
  return reference;
}

// The coefficients of each coordinate across the reference, in units of the radius. The first term must be 1.
template <int term_count, int axes_across, class Terms>
auto fit_heights(const Reference& reference, std::span<const Vec3> support, double radius, const Terms& terms_at) {
  using Gram = Eigen::Matrix<double, term_count, term_count>;
  using Coefficients = Eigen::Matrix<double, term_count, axes_across>;
  Gram gram = Gram::Zero();
  Coefficients moments = Coefficients::Zero();
  const Eigen::Matrix3d to_local = reference.axes.transpose() / radius;
  for (std::size_t i = 0; i < support.size(); ++i) {
    const Vec3 local = to_local * (support[i] - reference.foot);
    const Eigen::Matrix<double, term_count, 1> terms = terms_at(local), weighted = reference.weights[i] * terms;
    gram.noalias() += weighted * terms.transpose();
    moments.noalias() += weighted * local.head<axes_across>().transpose();
  }
  gram.diagonal().template tail<term_count - 1>().array() += ridge * gram(0, 0);
  return Coefficients(solve_positive(gram, moments));
}

}  // namespace

MlsPoint project_onto_surface(const Vec3& query, std::span<const Vec3> support, double radius) {
  if (support.size() < 3 || !(radius > 0)) return {query, Vec3::UnitZ()};
  const Reference plane = find_reference(query, support, radius, 1);
  const auto height = fit_heights<6, 1>(plane, support, radius, [](const Vec3& local) {
    const double x = local[1], y = local[2];
    return Eigen::Matrix<double, 6, 1>(1, x, y, x * x, x * y, y * y);
  });
  return {plane.foot + radius * height[0] * plane.axes.col(0),
          (plane.axes * Vec3(1, -height[1], -height[2])).normalized()};
}

Vec3 project_onto_curve(const Vec3& query, std::span<const Vec3> support, double radius) {
  if (support.size() < 3 || !(radius > 0)) return query;
  const Reference line = find_reference(query, support, radius, 2);
  const auto offsets =
      fit_heights<3, 2>(line, support, radius, [](const Vec3& local) { return Vec3(1, local[2], square(local[2])); });
  return line.foot + radius * line.axes.leftCols<2>() * offsets.row(0).transpose();
}

}  // namespace nurbify
