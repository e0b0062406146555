#include "pipeline/plan/trial.h"

#include <fmt/format.h>

#include "core/geometry.h"
#include "features/scanned/samples.h"
#include "mesh/thin_out.h"
#include "pipeline/check_options.h"
#include "pipeline/symmetric_bodies.h"
#include "scan/flats.h"
#include "scan/scales.h"
#include "symmetry/mesh_halves.h"

namespace nurbify {
namespace {

LayoutOptions layout_options(const Job& job) {
  const FitOptions& options = job.options;
  LayoutOptions result{.patches = options.patches,
                       .tolerance = job.goal.tolerance,
                       .seed = options.seed,
                       .creases = options.creases.find,
                       .noise = job.noise.sigma};
  if (options.creases.angle) result.crease_angle = radians(*options.creases.angle);
  return result;
}

void clean_for_network(Trial& trial) {
  const Job& job = trial.job;
  check_network_options(job.options);
  trial.network.options = layout_options(job);
  if (coarse_mesh_of(trial).points.size() < trial.body.scan.points.size()) {
    if (trial.body.carried.points.empty()) trial.body.carried.points = std::move(trial.body.scan.points);
    trial.body.scan = *std::exchange(trial.thinned, std::nullopt);
  }
  trial.body =
      ready_for_network(std::move(trial.body), job.options.holes, job.goal.tolerance, trial.cleaning, job.progress);
  if (const std::optional<MirrorPlane> plane = trial.body.mirror) {
    keep_upper_half(trial.body, job.goal.tolerance);
    trial.network.options.is_on_mirror = [plane](const Vec3& point) { return lies_in(*plane, point); };
  }
  if (job.options.layout != Layout::spectral) restore_sharp_edges(trial.body, trial.network.options, trial.cleaning);
}

// A network's mesh only carries the points to their places. A part is read off its mesh, so each point that is left
// out costs it narrow faces.
std::size_t vertices_for(const Trial& cloud) {
  constexpr std::size_t for_network = 80000, for_part = 400000;
  constexpr double flat_radius = 0.025, least_flat_share = 0.15;
  const Job& job = cloud.job;
  if (!allows_part(job.options)) return for_network;
  const double noise = accuracy_of(job.noise.sigma, std::min(job.goal.tolerance, usual_tolerance)).noise;
  const double share = flat_share(cloud.body.scan.points, noise, flat_radius);
  return job.options.shape == Shape::part || share > least_flat_share ? for_part : for_network;
}

}  // namespace

void clean_to(Cleaned stage, Trial& trial) {
  if (trial.is_cloud() || trial.cleaned >= stage) return;
  if (trial.cleaned < Cleaned::of_handles) {
    remove_tiny_handles(trial.body, trial.job.goal.tolerance, trial.cleaning, trial.job.progress);
    trial.cleaned = Cleaned::of_handles;
  }
  if (stage == Cleaned::for_network) clean_for_network(trial);
  trial.cleaned = stage;
  trial.job.stopwatch.lap("prepare");
}

const HalfEdgeMesh& coarse_mesh_of(Trial& trial) {
  constexpr std::size_t most_vertices = 50000;
  if (trial.body.scan.points.size() <= most_vertices) return trial.body.scan;
  trial.job.progress.report("thinning the mesh");
  if (!trial.thinned)
    trial.thinned = thinned_out(trial.body.scan, thinning_for_fit(trial.job.goal.tolerance, trial.job.noise.sigma));
  return *trial.thinned;
}

Outcome<Bodies>& meshes_of(Trial& cloud) {
  if (!cloud.meshes) {
    cloud.meshes =
        mesh_body(cloud.body, cloud.survey, cloud.job.goal.tolerance, vertices_for(cloud), cloud.job.progress);
    cloud.job.stopwatch.lap("mesh");
  }
  return *cloud.meshes;
}

Attempt::Attempt(Outcome<BodyFit> outcome) {
  if (!outcome) {
    failure = outcome.failure();
    return;
  }
  fit = std::move(*outcome);
  is_final = fit->meets_goal;
  if (!is_final) failure = {fmt::format("{:.3g}% of the points miss the tolerance", 100 * fit->miss_share)};
}

}  // namespace nurbify
