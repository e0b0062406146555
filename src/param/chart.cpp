#include "param/chart.h"

#include <complex>

#include "core/random.h"
#include "fit/fitter.h"
#include "mesh/mesh.h"
#include "scan/outline.h"

namespace nurbify {
namespace {

// The mean of exp(4 i angle) over the principal directions of a rough fit, weighted by how distinct they are.
std::complex<double> ridge_direction(const std::vector<Vec3>& points, const Chart& chart) {
  constexpr double cells_wanted = 600;
  const UnitChart unit = to_unit_square(chart);
  FitProblem problem{{}, Adjacency(1), {unit.extent}, {}, single_face_space({3, 3}, false)};
  for (const int i : random_subset(points.size(), 8000)) problem.samples.push_back({points[i], {0, unit.uv[i]}});
  const double cell = std::sqrt(unit.extent.prod() / std::min(cells_wanted, problem.samples.size() / 8.0));
  const Eigen::Vector2i spans = (unit.extent / cell).array().ceil().min(100).cast<int>();
  problem.breaks = {{even_breaks(spans.x()), even_breaks(spans.y())}};
  const Progress silent;
  const Fitter rough(std::move(problem), {.tolerance = cell, .smoothing = 20}, silent);

  const Surface& surface = rough.surfaces()[0];
  const Vec2 scale = unit.extent.cwiseInverse();
  std::complex<double> sum = 0;
  double total = square(0.1 / unit.extent.norm()) * 2000;  // so that a flat scan has no direction
  for (const Sample& sample : pick(rough.samples(), random_subset(rough.samples().size(), 2000))) {
    const auto curvature = [&](int in_u, int in_v) {
      return evaluate(surface, sample.place.uv, in_u, in_v).dot(sample.normal) * std::pow(scale.x(), in_u) *
             std::pow(scale.y(), in_v);
    };
    const std::complex<double> deviator((curvature(2, 0) - curvature(0, 2)) / 2, curvature(1, 1));
    sum += deviator * deviator;
    total += std::norm(deviator);
  }
  return sum / total;
}

Vec2 size_when_turned(const std::vector<Vec2>& flat, double angle) {
  const Eigen::Matrix2d turn = Eigen::Rotation2Dd(-angle).matrix();
  Box2 box;
  for (const Vec2& point : flat) box.extend(turn * point);
  return box.sizes();
}

}  // namespace

double face_like_mesh(const Scan& mesh, Chart& chart) {
  double areas[2] = {0, 0};
  for (const Triangle& triangle : mesh.triangles) {
    const Vec2& origin = chart.flat[triangle[0]];
    const double flat_area = cross(flat_offset(origin, chart.flat[triangle[1]], chart.period),
                                   flat_offset(origin, chart.flat[triangle[2]], chart.period));
    areas[flat_area > 0] += area_vector(mesh, triangle).norm();
  }
  if (areas[0] > areas[1])
    for (Vec2& point : chart.flat) point.y() = -point.y();
  return std::min(areas[0], areas[1]) / (areas[0] + areas[1] + 1e-300);
}

void align_chart(const std::vector<Vec3>& points, Chart& chart) {
  if (chart.period > 0) return;
  const std::complex<double> ridges = ridge_direction(points, chart);
  const std::vector<Vec2> some = pick(chart.flat, random_subset(chart.flat.size(), 5000));
  double best_angle = 0, least_cost = HUGE_VAL;
  for (int step = 0; step < 360; ++step) {
    const double angle = radians(step / 4.0);
    const Vec2 size = size_when_turned(some, angle);
    const double cost = std::log(size.prod() + 1e-300) - 2 * (ridges * std::polar(1.0, -4 * angle)).real();
    if (cost >= least_cost) continue;
    least_cost = cost;
    best_angle = size.x() >= size.y() ? angle : angle + pi / 2;
  }
  const Eigen::Matrix2d turn = Eigen::Rotation2Dd(-best_angle).matrix();
  for (Vec2& point : chart.flat) point = turn * point;
}

UnitChart to_unit_square(const Chart& chart, double margin_share) {
  Box2 box = bounding_box(chart.flat);
  const Vec2 margin = Vec2::Constant(margin_share * std::sqrt(box.volume()) + 1e-9 * box.diagonal().norm());
  box = {box.min() - margin, box.max() + margin};
  if (chart.sides) box = {Vec2::Zero(), side_lengths(*chart.sides)};
  if (chart.period > 0) {
    box.min().x() = 0;
    box.max().x() = chart.period;
  }
  UnitChart unit{{}, box.sizes()};
  unit.uv.reserve(chart.flat.size());
  for (const Vec2& point : chart.flat) unit.uv.emplace_back((point - box.min()).cwiseQuotient(unit.extent));
  return unit;
}

}  // namespace nurbify
