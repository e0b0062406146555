#include "pipeline/single_face/choose_chart.h"

#include <fmt/format.h>

#include "clean/mesh_cloud.h"
#include "mesh/topology.h"
#include "param/local_map.h"
#include "param/mean_value.h"
#include "param/meshless.h"
#include "param/projection.h"
#include "pipeline/check_options.h"
#include "pipeline/single_face/sided_chart.h"
#include "scan/scales.h"

namespace nurbify {
namespace {

constexpr double max_cloud_overlap = 0.01, max_mesh_overlap = 0.0002, max_steep_share = 0.01;

// One surface serves a mesh well up to this stretch, and cannot if the mesh has this many times the area of a disc with
// its outline. A hemisphere has twice that area.
constexpr double max_stretch = 2.2, max_depth = 6;

// Flattening takes long, so it is not tried on larger meshes, nor carried on from a worse start, if a network may
// serve.
constexpr std::size_t max_flattened_vertices = 150000;
constexpr double max_first_stretch = 30;

bool overlaps(const HalfEdgeMesh& body, const Projection& projection) {
  return projection.overlap_share > (body.triangles.empty() ? max_cloud_overlap : max_mesh_overlap);
}

bool has_shape(const Chart& chart, Shape shape) {
  return shape == Shape::automatic || (chart.period > 0) == (shape == Shape::tube);
}

Chart named_projection(const HalfEdgeMesh& body, const Job& job) {
  const FitOptions& options = job.options;
  const Projector projector(body, job.noise);
  const bool plane = options.parameterization == Parameterization::plane;
  Projection projection = plane ? projector.onto_plane(options.axis) : projector.onto_cylinder(options.axis);
  if (overlaps(body, projection))
    throw InputError(fmt::format("the scan overlaps itself when projected onto a {}; leave --parameterization to auto",
                                 plane ? "plane" : "cylinder"));
  if (!has_shape(projection.chart, options.shape))
    throw InputError(options.shape == Shape::tube ? "the scan does not go all the way round an axis, so it is no tube"
                                                  : "the scan goes all the way round its axis; use --shape tube");
  return std::move(projection.chart);
}

// The projection that sees the body most squarely, of those that have the right shape and do not overlap.
std::optional<Projection> best_projection(const HalfEdgeMesh& body, const Job& job) {
  const Projector projector(body, job.noise);
  std::optional<Projection> best;
  const auto consider = [&](Projection projection) {
    if (has_shape(projection.chart, job.options.shape) && !overlaps(body, projection) &&
        (!best || projection.tilt < 0.7 * best->tilt))
      best = std::move(projection);
  };
  if (job.options.shape != Shape::tube) consider(projector.onto_plane(job.options.axis));
  if (!best || best->steep_share > max_steep_share) consider(projector.onto_cylinder(job.options.axis));
  return best;
}

struct Topology {
  std::vector<std::vector<int>> borders;
  int handles;
};

std::optional<std::string> why_not_one_surface(const Topology& topology, Shape shape) {
  const char* wanted = shape == Shape::tube ? "tube" : "patch";
  if (topology.borders.empty())
    return fmt::format("the scan is a closed object, which one {} cannot cover; leave --shape to auto", wanted);
  if (topology.handles > 0)
    return fmt::format("the scan has {} handle(s), which one {} cannot cover; leave --shape to auto", topology.handles,
                       wanted);
  if (shape == Shape::tube && topology.borders.size() < 2)
    return "the scan has one border, where a tube has two open ends";
  return std::nullopt;
}

std::optional<Chart> chart_for_mesh(const HalfEdgeMesh& mesh, const Job& job, bool must) {
  const Shape shape = job.options.shape;
  const Topology topology{borders_by_length(mesh), handle_count(mesh)};
  if (const auto reason = why_not_one_surface(topology, shape)) {
    if (must) throw InputError(*reason);
    return std::nullopt;
  }
  if (job.options.parameterization == Parameterization::automatic) {
    std::optional<Projection> projection = best_projection(mesh, job);
    const bool is_large = mesh.points.size() > max_flattened_vertices;
    if (projection && (projection->steep_share <= max_steep_share || is_large)) return std::move(projection->chart);
    if (is_large && !must) return std::nullopt;
  } else if (job.options.parameterization != Parameterization::mean_value) {
    return named_projection(mesh, job);
  }

  job.progress.report("flattening the mesh");
  const double outline = border_length(mesh, topology.borders[0]);
  const bool is_deep = surface_area(mesh) > max_depth * square(outline) / (4 * pi);
  const bool has_two_ends = topology.borders.size() > 1 && border_length(mesh, topology.borders[1]) > outline / 5;
  const double hopeless = must ? HUGE_VAL : max_first_stretch;
  std::optional<MeshChart> best;
  if (shape == Shape::tube || (shape == Shape::automatic && has_two_ends))
    best = mean_value_chart(mesh, true, hopeless);
  if (shape != Shape::tube && (is_deep ? must && !best : !best || best->stretch > 1.2)) {
    MeshChart patch = mean_value_chart(mesh, false, hopeless);
    if (!best || patch.stretch < best->stretch) best = std::move(patch);
  }

  if (!best || (!must && best->stretch > max_stretch)) return std::nullopt;
  return std::move(best->chart);
}

std::optional<Chart> meshless_without_overlap(const HalfEdgeMesh& body, const Job& job) {
  job.progress.report("unrolling the points");
  const Scan cloud{body.points};
  Chart chart = meshless_chart(cloud.points, job.noise);
  if (Projector(cloud, job.noise).overlap_share(chart) > max_cloud_overlap) return std::nullopt;
  face_like_mesh(body, chart);
  return chart;
}

// No straight axis sees a bent tube whole. A coarse mesh of it is cut open instead, and the points follow its chart.
std::optional<Chart> bent_tube_chart(const HalfEdgeMesh& cloud, const Job& job) {
  constexpr std::size_t most_vertices = 12000;
  Tally unreported;
  const std::vector<HalfEdgeMesh> meshes = mesh_cloud(cloud, job.noise, most_vertices, unreported, job.progress);
  if (meshes.empty() || why_not_one_surface({border_loops(meshes[0]), handle_count(meshes[0])}, Shape::tube) ||
      (meshes.size() > 1 && surface_area(meshes[1]) > negligible_body * surface_area(meshes[0])))
    return std::nullopt;
  job.progress.report("flattening the mesh");
  HalfEdgeMesh mesh = meshes[0];
  if (signed_volume(mesh) < 0) flip(mesh);
  Chart chart = mean_value_chart(mesh, true).chart;
  chart.flat = extend_chart(mesh.points, chart, cloud.points);
  return chart;
}

std::optional<Chart> chart_for_cloud(const HalfEdgeMesh& cloud, const Job& job, bool must) {
  const Parameterization named = job.options.parameterization;
  if (named == Parameterization::mean_value)
    throw InputError("--parameterization mean-value needs a mesh, and the scan has only points; use meshless");
  if (named == Parameterization::plane || named == Parameterization::cylinder) return named_projection(cloud, job);
  std::optional<Projection> projection;
  if (named != Parameterization::meshless) projection = best_projection(cloud, job);
  const bool serves = projection && (projection->chart.period > 0 || projection->steep_share <= 5 * max_steep_share ||
                                     job.options.axis);
  if (!serves && job.options.shape != Shape::tube)
    if (std::optional<Chart> chart = meshless_without_overlap(cloud, job)) return chart;
  if (projection) return std::move(projection->chart);
  if (!must) return std::nullopt;
  if (job.options.shape == Shape::tube && !job.options.axis)
    if (std::optional<Chart> chart = bent_tube_chart(cloud, job)) return chart;
  throw InputError(job.options.shape == Shape::tube
                       ? "the points do not form a tube with two open ends; leave --shape to auto"
                       : "the points are a closed object or cannot be unrolled, so one patch cannot cover them; leave "
                         "--shape to auto");
}

std::optional<Chart> free_chart(const HalfEdgeMesh& body, const Job& job, bool must) {
  const bool as_cloud = body.triangles.empty() || job.options.parameterization == Parameterization::meshless;
  std::optional<Chart> chart = as_cloud ? chart_for_cloud(body, job, must) : chart_for_mesh(body, job, must);
  if (chart) align_chart(body.points, *chart);
  return chart;
}

}  // namespace

Chart required_chart(const HalfEdgeMesh& body, const Job& job) {
  job.progress.report("choosing a parameterization");
  if (!asks_for_four_sides(job.options)) return *free_chart(body, job, true);
  const FitOptions any_patch{.shape = Shape::patch};
  const auto chart_for_outline = [&] {
    return *free_chart(body, {any_patch, job.progress, job.stopwatch, job.noise, job.goal}, true);
  };
  if (job.options.corners.size() > 4) {
    Chart chart = polygon_chart(body, chart_for_outline, job);
    align_chart(body.points, chart);
    return chart;
  }
  std::vector<std::string> warnings;
  Chart chart = *sided_chart(body, choose_sides(body, chart_for_outline, job, warnings), job);
  chart.warnings.insert(chart.warnings.begin(), warnings.begin(), warnings.end());
  return chart;
}

std::optional<Chart> choose_chart(const HalfEdgeMesh& body, const Job& job) {
  if (asks_for_one_surface(job.options)) return required_chart(body, job);
  job.progress.report("choosing a parameterization");
  return free_chart(body, job, false);
}

std::optional<Chart> stronger_chart(const HalfEdgeMesh& body, const Chart& failed, const Job& job) {
  if (failed.sides) return sided_chart(body, *failed.sides, job, failed.method);
  const bool was_projection = failed.method == Parameterization::plane || failed.method == Parameterization::cylinder;
  if (job.options.parameterization != Parameterization::automatic || job.options.axis || !was_projection)
    return std::nullopt;
  std::optional<Chart> chart;
  if (!body.triangles.empty()) {
    chart = mean_value_chart(body, failed.period > 0).chart;
  } else if (failed.period == 0) {
    chart = meshless_without_overlap(body, job);
  } else if (job.options.shape == Shape::tube) {
    chart = bent_tube_chart(body, job);
  }
  if (chart) align_chart(body.points, *chart);
  return chart;
}

}  // namespace nurbify
