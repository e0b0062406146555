// The largest bodies take their turns at all that is left of the budget. The rest run side by side, for as long as it
// lasts. A cloud that one surface does not serve is meshed, and each mesh starts from the top of the plan.
#include "pipeline/plan/fit_bodies.h"

#include <fmt/format.h>

#include "core/side_by_side.h"
#include "mesh/mesh.h"
#include "mesh/topology.h"
#include "pipeline/check_options.h"
#include "pipeline/plan/plan.h"
#include "pipeline/plan/scanned_part.h"
#include "pipeline/symmetric_bodies.h"
#include "scan/scales.h"

namespace nurbify {
namespace {

// The budget, in the units of core/budget.h. A small file can hold an intricate part, so most of it is fixed. Each body
// adds its own share, and passes on what it leaves. A hopeless scan uses it up in about a minute on two cores.
constexpr double work_per_run = 110, work_per_body = 10, work_of_all_bodies = 50;
constexpr double work_per_point = 40e-6, work_per_asked_patch = 0.1, work_per_asked_control_point = 2e-3;
constexpr std::size_t bodies_in_turn = 5, bodies_at_once = 16;

double work_for(const Body& body, std::size_t bodies, const FitOptions& options) {
  const int net = options.control_points ? (*options.control_points)[0] * (*options.control_points)[1] : 0;
  return options.budget * (std::min(work_per_body, work_of_all_bodies / static_cast<double>(bodies)) +
                           work_per_point * static_cast<double>(body.scan.points.size()) +
                           work_per_asked_patch * options.patches + work_per_asked_control_point * net);
}

class Run {
 public:
  Run(const Survey& survey, const JobMaker& job_losing)
      : survey_(survey), job_losing_(job_losing), budget_(job_losing(0).progress.budget()), journal_(survey, budget_) {
    budget_.grant(job_losing(0).options.budget * work_per_run);
  }

  Outcome<std::vector<BodyFit>> fit_meshes(Bodies bodies, Cleaned cleaned) {
    const Job job = job_losing_(bodies.lost_share);
    const std::size_t count = bodies.list.size();
    if ((!job.options.boundary.empty() || !job.options.corners.empty()) && count > 1)
      throw InputError(fmt::format("the mesh is in {} separate pieces, but four sides bound one patch", count));
    const auto grant_for = [&](std::size_t i) { budget_.grant(work_for(bodies.list[i], count, job.options)); };
    const double least_needed_area = negligible_body * surface_area(bodies.list[0].scan);
    std::vector<BodyFit> fits;
    // False if the run cannot do without the body.
    const auto keep = [&](MeshFit& mesh) {
      if (mesh.fit) {
        fits.push_back(std::move(*mesh.fit));
        return true;
      }
      if (fits.empty() || mesh.area > least_needed_area) return false;
      fits[0].warnings.push_back(
          fmt::format("a loose piece of {} points was left out ({})", mesh.points, mesh.fit.failure().reason));
      return true;
    };
    for (std::size_t i = 0; i < std::min(count, bodies_in_turn); ++i) {
      grant_for(i);
      MeshFit mesh = fit_mesh(std::move(bodies.list[i]), i, job, cleaned, journal_);
      if (!keep(mesh)) return mesh.fit.failure();
    }
    for (std::size_t i = bodies_in_turn; i < count; ++i) grant_for(i);
    for (std::size_t first = bodies_in_turn; first < count; first += bodies_at_once) {
      if (!budget_.allows_improving()) {
        fits[0].warnings.push_back(
            fmt::format("{} of the {} bodies were left out, for want of --budget", count - first, count));
        break;
      }
      const std::span batch = std::span(bodies.list).subspan(first, std::min(bodies_at_once, count - first));
      for (MeshFit& mesh : fit_side_by_side(batch, first, job, cleaned))
        if (!keep(mesh)) return mesh.fit.failure();
    }
    fits[0].cleaning.add(bodies.cleaning);
    return fits;
  }

  Outcome<std::vector<BodyFit>> fit_cloud(Body cloud) {
    const Job job = job_losing_(survey_.outlier_share);
    Trial trial{std::move(cloud), job, survey_};
    const bool is_understood = survey_.sections || survey_.wall;
    Outcome<BodyFit> single = Failure{"the points were meshed"};
    if (is_understood || !is_better_meshed(trial)) {
      budget_.grant(work_for(trial.body, 1, job.options));
      single = follow_plan(trial, 0, journal_);
    }
    if (trial.surface.is_required && !single) return single.failure();
    if (trial.surface.is_required || (single && (single->meets_goal || !budget_.allows_improving())))
      return std::vector{std::move(*single)};

    check_network_options(job.options);
    const std::size_t before_meshing = journal_.size();
    Outcome<Bodies>& meshes = meshes_of(trial);
    if (meshes && trial.body.mirror)
      meshes = symmetric_meshes(std::move(*meshes), *trial.body.mirror, job.goal.tolerance);
    Outcome<std::vector<BodyFit>> meshed =
        meshes ? fit_meshes(std::move(*meshes), Cleaned::of_handles) : meshes.failure();
    if (!single || (meshed && meshed->front().meets_goal)) {
      journal_.drop(0, before_meshing, "the meshed points came closer");
      if (meshed && !trial.surface.verdict.empty())
        meshed->front().warnings.push_back(trial.surface.verdict + ", so the points were meshed");
      return meshed;
    }
    journal_.drop(before_meshing, journal_.size(), "the largest body misses the tolerance");
    single->warnings.emplace_back("one surface missed the tolerance, and meshing the points did not reach it either");
    return std::vector{std::move(*single)};
  }

  const Journal& journal() const { return journal_; }

 private:
  struct MeshFit {
    Outcome<BodyFit> fit = Failure();
    double area = 0;
    std::size_t points = 0;
  };

  MeshFit fit_mesh(Body body, std::size_t number, const Job& job, Cleaned cleaned, Journal& journal) const {
    MeshFit mesh{.area = surface_area(body.scan), .points = body.measured().size()};
    const bool faces_inward = is_closed(body.scan) && signed_volume(body.scan) < 0;
    Trial trial{std::move(body), job, survey_, cleaned};
    mesh.fit = follow_plan(trial, static_cast<int>(number), journal);
    if (mesh.fit) {
      mesh.fit->is_cavity = faces_inward && mesh.fit->report.closed;
      mesh.fit->has_image = trial.body.has_image;
    }
    return mesh;
  }

  std::vector<MeshFit> fit_side_by_side(std::span<Body> bodies, std::size_t first, const Job& job, Cleaned cleaned) {
    std::vector<double> areas;
    for (const Body& body : bodies) areas.push_back(surface_area(body.scan));
    std::vector<MeshFit> fits(bodies.size());
    std::vector<Journal::Entries> entries(bodies.size());
    run_side_by_side(areas, job.progress, job.stopwatch, [&](std::size_t i, const Progress& own, Stopwatch& watch) {
      own.budget().grant(0);  // each keeps a reserve of its own
      Journal journal(survey_, own.budget());
      const Job own_job{job.options, own, watch, job.noise, job.goal, job.scale};
      fits[i] = fit_mesh(std::move(bodies[i]), first + i, own_job, cleaned, journal);
      entries[i] = std::move(journal).entries();
    });
    budget_.spend(Work::begun_body, static_cast<double>(bodies.size()));
    journal_.add_side_by_side(std::move(entries));
    return fits;
  }

  const Survey& survey_;
  const JobMaker& job_losing_;
  Budget& budget_;
  Journal journal_;
};

}  // namespace

Outcome<FittedBodies> fit_bodies(Scan centred, const Survey& survey, const JobMaker& job_losing) {
  const Job job = job_losing(0);
  Bodies bodies = find_bodies(centred, survey, job.goal.tolerance, job.progress);
  if (job.options.symmetry)
    bodies = symmetric_bodies(std::move(bodies), *job.options.symmetry->plane, job.goal.tolerance);
  const bool is_cloud = bodies.list[0].scan.triangles.empty();
  job.stopwatch.lap("prepare");

  Run run(survey, job_losing);
  const Tally cleaning = std::exchange(bodies.cleaning, {});
  Outcome<std::vector<BodyFit>> fits =
      is_cloud ? run.fit_cloud(std::move(bodies.list[0])) : run.fit_meshes(std::move(bodies), Cleaned::barely);
  if (!fits) return fits.failure();
  fits->front().cleaning.add(cleaning);
  return FittedBodies{std::move(*fits), run.journal().attempts(), job.progress.budget().has_refused()};
}

}  // namespace nurbify
