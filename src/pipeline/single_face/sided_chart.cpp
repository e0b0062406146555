#include "pipeline/single_face/sided_chart.h"

#include <fmt/format.h>

#include "core/random.h"
#include "core/words.h"
#include "mesh/topology.h"
#include "nurbify/report.h"
#include "param/base_surfaces.h"
#include "param/convex_border.h"
#include "param/dynamic_base.h"
#include "param/mean_value.h"
#include "param/meshless.h"
#include "param/outline_sides.h"
#include "param/projection.h"
#include "param/quad_blanket.h"

namespace nurbify {
namespace {

constexpr std::array default_grid{25, 25};
constexpr double max_overlap = 0.002;

Surface fitted_base(const HalfEdgeMesh& body, const Sides& sides, Parameterization method, const FitOptions& options) {
  const auto wanted =
      static_cast<std::size_t>(std::ceil(options.base_points_pct / 100 * static_cast<double>(body.points.size())));
  const std::vector<Vec3> points =
      pick(body.points, random_subset(body.points.size(), std::max<std::size_t>(wanted, 100), options.seed));
  Surface base = bilinear_coons(sides);
  for (int round = 0; round < options.base_rounds; ++round) {
    const std::vector<Vec2> uv = QuadBlanket(base, blanket_tolerance).parameters(points);
    std::vector<Sample> samples;
    for (std::size_t i = 0; i < points.size(); ++i) samples.push_back({points[i], {0, uv[i]}});
    base = (method == Parameterization::tensor ? tensor_base : bicubic_coons)(
        sides, std::move(samples), options.base_net.value_or(net_of_sides(sides)));
  }
  return base;
}

Surface evolved_base(const HalfEdgeMesh& body, const Sides& sides, const Job& job, std::vector<std::string>& warnings) {
  DynamicBase base =
      dynamic_base(sides, body.points, job.options.base_net.value_or(default_grid), job.goal.tolerance / 4);
  if (const int repairs = base.geodesic_repairs + base.smoothing_repairs + base.removal_repairs; repairs > 0)
    warnings.push_back(
        fmt::format("the dynamic base surface crossed over {} time(s); repaired by geodesic sections {}, more "
                    "smoothing {}, removing sections {}",
                    repairs, base.geodesic_repairs, base.smoothing_repairs, base.removal_repairs));
  if (base.stop == DynamicBase::Stop::crossover)
    warnings.push_back(fmt::format(
        "the dynamic base surface stopped after {} round(s), at a crossover that could not be repaired", base.rounds));
  return std::move(base.surface);
}

Chart chart_by(Parameterization method, const HalfEdgeMesh& body, const Sides& sides, const Job& job) {
  job.progress.report(fmt::format("parameterizing: {}", name_of(method)));
  Chart chart{.method = method, .sides = sides};
  if (method == Parameterization::mean_value) {
    chart.flat = mean_value_parameters(body, sides);
  } else if (method == Parameterization::meshless) {
    chart.flat = meshless_parameters(body.points, job.noise, sides);
  } else {
    chart.base = method == Parameterization::coons     ? bilinear_coons(sides)
                 : method == Parameterization::dynamic ? evolved_base(body, sides, job, chart.warnings)
                                                       : fitted_base(body, sides, method, job.options);
    chart.flat = QuadBlanket(*chart.base, blanket_tolerance).parameters(body.points);
  }
  const Vec2 lengths = side_lengths(sides);
  for (Vec2& point : chart.flat) point = point.cwiseProduct(lengths);
  return chart;
}

bool is_disc_with_holes(const HalfEdgeMesh& body) { return !is_closed(body) && handle_count(body) == 0; }

Outline outline_of(const HalfEdgeMesh& body, const std::function<Chart()>& free_chart, const Job& job) {
  return body.triangles.empty() ? cloud_outline(body.points, free_chart(), job.goal.tolerance, job.noise.neighbours)
                                : mesh_outline(body, job.goal.tolerance);
}

void check_mean_value(const HalfEdgeMesh& body, const Job& job) {
  if (job.options.parameterization == Parameterization::mean_value && !is_disc_with_holes(body))
    throw InputError("--parameterization mean-value needs an open mesh without handles; for bare points use meshless");
}

}  // namespace

Chart polygon_chart(const HalfEdgeMesh& body, const std::function<Chart()>& free_chart, const Job& job) {
  check_mean_value(body, job);
  const Outline outline = outline_of(body, free_chart, job);
  const std::vector<Vec2> border = polygon_border(outline.points, corners_on(outline, job.options.corners, job.scale));
  if (job.options.parameterization != Parameterization::meshless && is_disc_with_holes(body))
    return {Parameterization::mean_value, mean_value_map(body, border)};
  return {Parameterization::meshless, meshless_map(body.points, job.noise, outline.points, border)};
}

Sides choose_sides(const HalfEdgeMesh& body, const std::function<Chart()>& free_chart, const Job& job,
                   std::vector<std::string>& warnings) {
  std::vector<Curve3> curves = job.options.boundary;
  if (curves.empty()) {
    const Outline outline = outline_of(body, free_chart, job);
    curves = cut_into_sides(outline, job.options.corners, job.scale);
    if (job.options.corners.empty() && outline.corners.size() < 4)
      warnings.push_back(fmt::format("the outline has {}, so it was divided by its length into four sides",
                                     counted(outline.corners.size(), "corner")));
  }
  const Sides sides = arrange_sides(curves, std::ranges::min(job.options.degree), job.goal.tolerance, job.scale);

  // Two surfaces with one border have the same vector area, if they face the same way.
  Vec3 of_mesh = Vec3::Zero(), of_sides = Vec3::Zero();
  for (const Triangle& triangle : body.triangles) of_mesh += area_vector(body, triangle);
  for (int step = 0; step < 100; ++step)
    for (const int direction : {0, 1})
      for (const int end : {0, 1})
        of_sides +=
            (direction == end ? 1 : -1) *
            evaluate(sides[direction][end], step / 100.0).cross(evaluate(sides[direction][end], (step + 1) / 100.0));
  return of_mesh.dot(of_sides) < 0 ? transposed(sides) : sides;
}

std::optional<Chart> sided_chart(const HalfEdgeMesh& body, const Sides& sides, const Job& job,
                                 std::optional<Parameterization> after) {
  using enum Parameterization;
  const Parameterization named = job.options.parameterization;
  check_mean_value(body, job);
  if (named != automatic) return after ? std::nullopt : std::optional(chart_by(named, body, sides, job));

  const std::array methods{coons, tensor, dynamic, is_disc_with_holes(body) ? mean_value : meshless};
  const Scan cloud{body.points};
  const Projector judge(cloud, job.noise);
  for (auto method = after ? std::ranges::find(methods, *after) + 1 : methods.begin(); method != methods.end();
       ++method) {
    Chart chart = chart_by(*method, body, sides, job);
    if (*method == methods.back() || (chart.warnings.empty() && judge.overlap_share(chart) <= max_overlap))
      return chart;
  }
  return std::nullopt;
}

}  // namespace nurbify
