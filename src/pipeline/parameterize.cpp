#include "nurbify/parameterize.h"

#include <fmt/format.h>

#include "core/output_file.h"
#include "core/parallel.h"
#include "core/random.h"
#include "mesh/topology.h"
#include "param/local_map.h"
#include "param/quad_blanket.h"
#include "pipeline/body/survey.h"
#include "pipeline/centred_options.h"
#include "pipeline/check_options.h"
#include "pipeline/prepared_scan.h"
#include "pipeline/single_face/choose_chart.h"
#include "pipeline/single_face/sided_chart.h"

namespace nurbify {
namespace {

ParameterizeResult parameters_of(const Scan& scan, const FitOptions& given) {
  const Survey survey = survey_scan(scan, given.seed);
  const FitOptions options = in_centred_frame(given, survey, diagonal(scan));
  HalfEdgeMesh body = in_centred_frame(scan, survey);
  const std::vector<Vec3> points = body.points;
  ParameterizeResult result;
  if (body.triangles.empty()) {
    body = Scan{pick(points, survey.inliers)};
  } else if (find_non_manifold(body).any() || !orient_consistently(body) || split_bodies(body).size() > 1) {
    body.triangles.clear();
    body.reconnect();
    result.warnings.emplace_back("the mesh is not one manifold piece, so only its points were used");
  }
  const Progress progress(options.progress);
  Stopwatch stopwatch;

  Chart chart = required_chart(
      body, {options, progress, stopwatch, survey.noise, {.tolerance = options.tolerance->value}, survey.size});

  if (body.points.size() < points.size() && chart.base) {
    result.uv = QuadBlanket(*chart.base, blanket_tolerance).parameters(points);
  } else {
    if (body.points.size() < points.size()) chart.flat = extend_chart(body.points, chart, points);
    result.uv = to_unit_square(chart, 0).uv;
  }
  for (Vec2& uv : result.uv) uv = uv.cwiseMax(0).cwiseMin(1);
  result.method = chart.method;
  result.periodic = chart.period > 0;
  result.base_surface = std::move(chart.base);
  if (result.base_surface)
    for (Vec3& point : result.base_surface->points) point = survey.centre + survey.size * point;
  result.warnings.insert(result.warnings.end(), chart.warnings.begin(), chart.warnings.end());
  return result;
}

}  // namespace

ParameterizeResult parameterize(const Scan& scan, const FitOptions& options) {
  check_options(options);
  if (asks_for_network(options)) throw InputError("a network of patches has no single (u, v) chart");
  if (options.shape == Shape::part || options.shape == Shape::loft || options.shape == Shape::wall)
    throw InputError("only a patch or a tube has a single (u, v) chart");
  ParameterizeResult result;
  with_threads(options.threads, [&] {
    const PreparedScan prepared(scan, {});
    result = parameters_of(prepared.scan(), options);
    prepared.restore_piles(result.uv, result.warnings, [](const Vec3&) { return Vec2(0, 0); });
  });
  return result;
}

void write_parameters(const Scan& scan, const ParameterizeResult& result, const std::filesystem::path& path) {
  if (result.uv.size() != scan.points.size()) throw InputError("the parameters belong to another scan");
  OutputFile file(path);
  file.write("x,y,z,u,v\n");
  for (std::size_t i = 0; i < scan.points.size(); ++i)
    file.write(fmt::format("{},{},{},{:.9g},{:.9g}\n", scan.points[i].x(), scan.points[i].y(), scan.points[i].z(),
                           result.uv[i].x(), result.uv[i].y()));
  file.commit();
}

}  // namespace nurbify
