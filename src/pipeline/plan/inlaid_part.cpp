#include "pipeline/plan/inlaid_part.h"

#include <fmt/format.h>

#include "core/budget.h"
#include "core/parallel.h"
#include "core/side_by_side.h"
#include "core/words.h"
#include "mesh/triangle_tree.h"
#include "part/free_form/face_mesh.h"
#include "part/free_form/pin_face.h"
#include "part/networks/cut_inlays.h"
#include "part/networks/network_border.h"
#include "part/recognise.h"
#include "pipeline/plan/networks.h"
#include "pipeline/plan/part_attempt.h"
#include "pipeline/plan/part_flaws.h"
#include "pipeline/plan/scanned_part.h"

namespace nurbify {
namespace {

using RegionPoints = std::vector<std::vector<Vec3>>;

// The scan's own points, each for the region of the nearest triangle.
RegionPoints points_by_region(const LabelledMesh& labelled, std::span<const Vec3> points) {
  const HalfEdgeMesh& mesh = labelled.mesh;
  const TriangleTree tree(mesh);
  std::vector<int> owners(points.size());
  parallel_for(points.size(), [&](std::size_t i) {
    thread_local std::vector<TriangleTree::Hit> hits;
    tree.find_nearest(points[i], 0, hits);
    owners[i] = labelled.regions.of_triangle[hits[0].triangle];
  });
  RegionPoints shares(labelled.regions.list.size());
  for (std::size_t i = 0; i < points.size(); ++i) shares[owners[i]].push_back(points[i]);
  return shares;
}

// Shares of all the points.
struct PointShares {
  double free_form = 0, missed_by_exact = 0;
};

PointShares shares_of(const LabelledMesh& labelled, const RegionPoints& points) {
  double all = 0, free = 0, missed = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Region& region = labelled.regions.list[i];
    for (const Vec3& point : points[i]) {
      ++all;
      free += region.free_form;
      missed += !region.free_form && distance_to(region.surface, point) > labelled.tolerance;
    }
  }
  return {free / all, missed / all};
}

// A second look keeps further within the tolerance.
void recognise(Trial& trial) {
  constexpr double tightening = 0.75;
  const Job& job = trial.job;
  std::optional<LabelledMesh>& labelled = trial.part.labelled;
  labelled =
      recognise_inlays(mesh_for_part(coarse_mesh_of(trial), trial), job.noise.sigma, job.options.tolerance->value,
                       std::pow(tightening, trial.inlays.recognitions++), job.progress);
  trial.part.demotions.clear();
  job.stopwatch.lap("recognise");
  if (labelled && job.options.round) trial.inlays.roundings = round_regions(*labelled, trial);
}

// The region is fitted as a body of its own would be, with what the earlier layouts of it have taught.
Outcome<PinnedNetwork> fit_region(const Trial& trial, int region, Body body, const Job& job, RegionNetwork& known) {
  constexpr int field_layouts = 2;
  const LabelledMesh& labelled = *trial.part.labelled;
  const NetworkBorder border(labelled, region);
  const auto surface_at = [&](const Vec3& point, const Vec3& along) {
    const int neighbour = border.neighbour_at(point, along);
    return neighbour < 0 ? nullptr : &labelled.regions.list[neighbour].surface;
  };
  body.surroundings = {surface_at, labelled.widest_gap, smooth_join_angle};
  Trial own{std::move(body), job, trial.survey, Cleaned::for_network};
  own.network.options = {.tolerance = job.goal.tolerance,
                         .trouble = known.trouble,
                         .seed = job.options.seed + known.layouts,
                         .creases = false};
  Attempt attempt = known.layouts++ < field_layouts ? try_asked_layout(own) : try_simplify_layout(own);
  known.trouble = own.network.options.trouble;
  if (!attempt.fit) {
    if (!attempt.is_worth_repeating) known.layouts = std::max(known.layouts, field_layouts);
    return *attempt.failure;
  }
  return PinnedNetwork{std::move(attempt.fit->model), attempt.fit->free_form->widest_bend};
}

// All regions are tried, so that one that fails costs the others no try.
Outcome<std::map<int, const PinnedNetwork*>> fit_regions(Trial& trial, RegionPoints points, double miss_share) {
  const LabelledMesh& labelled = *trial.part.labelled;
  const std::vector<std::vector<int>> triangles = triangles_by_region(labelled.regions);
  std::vector<std::pair<int, RegionNetwork*>> all, open;
  std::vector<double> sizes;
  for (int region = 0; region < triangles.size(); ++region) {
    if (!labelled.regions.list[region].free_form) continue;
    if (all.emplace_back(region, &trial.inlays.networks[key_of(triangles[region])]).second->pinned) continue;
    open.push_back(all.back());
    sizes.push_back(labelled.regions.list[region].area);
  }
  if (!open.empty() && !trial.job.progress.budget().allows_improving()) return Failure{"the budget ran low"};
  FitOptions options = trial.job.options;
  options.holes = Holes::keep;
  std::vector<std::optional<Failure>> failures(open.size());
  const auto fit_open = [&](std::size_t i, const Progress& progress, Stopwatch& stopwatch) {
    const auto [region, known] = open[i];
    Job job{options, progress, stopwatch, trial.job.noise, trial.job.goal, trial.job.scale};
    job.goal.miss_share = miss_share;
    Body body{.scan = face_mesh_of(labelled, triangles[region]).mesh, .carried = {std::move(points[region])}};
    try {
      if (Outcome<PinnedNetwork> pinned = fit_region(trial, region, std::move(body), job, *known))
        known->pinned = std::move(*pinned);
      else
        failures[i] = pinned.failure();
    } catch (const ModelError& breakdown) {
      // Thrown on, it would stop the other regions at a point that depends on the threads.
      failures[i] = Failure{breakdown.what()};
    }
  };
  run_side_by_side(sizes, trial.job.progress, trial.job.stopwatch, fit_open);
  for (const std::optional<Failure>& failure : failures)
    if (failure) return *failure;
  std::map<int, const PinnedNetwork*> networks;
  for (const auto& [region, known] : all) networks[region] = &*known->pinned;
  return networks;
}

// A flaw among networks alone asks for another layout. Otherwise the least exact face is given up.
void learn_from_flaws(const std::vector<Fault>& flaws, Trial& trial) {
  LabelledMesh& labelled = *trial.part.labelled;
  const std::vector<Region>& regions = labelled.regions.list;
  const std::vector<std::vector<int>> triangles = triangles_by_region(labelled.regions);
  std::set<int> given_up;
  for (const auto& [flaw, places] : flaws) {
    if (flaw.empty()) continue;
    const int least =
        std::ranges::min(flaw, {}, [&](int i) { return std::pair(regions[i].free_form, regions[i].area); });
    if (regions[least].free_form)
      trial.inlays.networks[key_of(triangles[least])].pinned.reset();
    else if (given_up.insert(least).second)
      trial.part.demotions.push_back(
          {regions[least].surface.type, labelled.mesh.points[labelled.mesh.triangles[triangles[least][0]][0]]});
  }
  const std::vector<int> numbers = free_inlays(labelled, given_up);
  for (Rounding& change : trial.inlays.roundings) {
    std::erase_if(change.faces, [&](int region) { return given_up.contains(region); });
    for (int& region : change.faces) region = numbers[region];
  }
  std::erase_if(trial.inlays.roundings, [](const Rounding& change) { return change.faces.empty(); });
}

Attempt worth_repeating(Failure failure) {
  Attempt attempt = std::move(failure);
  attempt.is_worth_repeating = true;
  return attempt;
}

}  // namespace

// The far side of a wall is made of exact faces or of one network, and not of both.
bool may_be_inlaid_part(Trial& trial) {
  return may_be_scanned_part(trial) && may_be_network(trial) && !trial.job.options.thicken;
}

Attempt try_inlaid_part(Trial& trial) {
  // Of the misses that are allowed: the most for the exact faces, and the networks' share of the rest.
  constexpr double exact_share = 0.55, networks_share = 0.9;
  std::optional<LabelledMesh>& labelled = trial.part.labelled;
  if (!labelled || !labelled->is_inlaid) recognise(trial);
  if (!labelled) return Failure{"it has no exact face that was clearly meant"};
  if (std::ranges::all_of(labelled->regions.list, &Region::free_form)) return Failure{"all of it is free-form"};
  trial.part.verdict = "no valid part could be made of its exact faces";
  trial.part.was_meant = true;

  RegionPoints points = points_by_region(*labelled, trial.body.measured());
  const auto [free_form, missed] = shares_of(*labelled, points);
  const double allowed = trial.job.goal.miss_share;
  if (missed > exact_share * allowed) {
    labelled.reset();
    return worth_repeating({fmt::format("its exact faces alone miss {:.2g}% of the points", 100 * missed)});
  }
  const double miss_share = std::min(2 * allowed, networks_share * (allowed - missed) / (free_form + 1e-9));
  const Outcome<std::map<int, const PinnedNetwork*>> networks = fit_regions(trial, std::move(points), miss_share);
  if (!networks) {
    // A scan that was fine enough for a mixed part shows sharp edges, which smooth networks seldom go round.
    constexpr int most_tries_at_sharp_edges = 2;
    Attempt attempt = networks.failure();
    attempt.is_worth_repeating = trial.part.spline_work == 0 || ++trial.inlays.failed_fits < most_tries_at_sharp_edges;
    return attempt;
  }

  Part part = join_networks(*labelled, *networks);
  trial.job.stopwatch.lap("assemble");
  const std::vector<Fault> flaws = part.flaws.empty() ? flaws_of(part, trial) : part.flaws;
  trial.job.stopwatch.lap("check");
  if (!flaws.empty()) {
    learn_from_flaws(flaws, trial);
    return worth_repeating({fmt::format("its faces do not join at {}", counted(flaws.size(), "place"))});
  }
  std::vector<Rounding> roundings = on_faces_of(part, trial.inlays.roundings);
  BodyFit fit = body_fit_of(std::move(part), trial);
  fit.roundings = std::move(roundings);
  return Outcome<BodyFit>(std::move(fit));
}

}  // namespace nurbify
