#include "pipeline/plan/scanned_part.h"

#include <fmt/format.h>

#include "analytic/intersect.h"
#include "clean/holes/fill_holes.h"
#include "core/budget.h"
#include "core/parallel.h"
#include "core/random.h"
#include "core/words.h"
#include "features/scanned/choose_surface.h"
#include "part/free_form/scanned_scraps.h"
#include "part/patches/carve.h"
#include "part/patches/lost_detail.h"
#include "part/recognise.h"
#include "pipeline/check_options.h"
#include "pipeline/plan/part_attempt.h"
#include "scan/principal_axes.h"
#include "scan/scales.h"

namespace nurbify {
namespace {

// Fewer vertices than this show no face with any certainty.
constexpr std::size_t fewest_vertices = 500;

// A cloud's mesh is smoothed, which rounds its edges and shrinks its bores. The points themselves do neither.
void move_onto_points(HalfEdgeMesh& mesh, std::span<const Vec3> points, double reach) {
  const PointIndex index(points);
  parallel_for(mesh.points.size(), [&](std::size_t i) {
    if (const Neighbour nearest = index.nearest(mesh.points[i]); nearest.squared_distance < square(reach))
      mesh.points[i] = points[nearest.index];
  });
}

// Exact faces that were not meant cut a smooth shape into scraps, which meet in kinks where the scan shows none.
std::optional<Failure> why_not_meant(const LabelledMesh& labelled, double miss_share) {
  constexpr double least_kink = radians(2), least_edge = radians(12), most_kinks = 0.1;
  const HalfEdgeMesh& mesh = labelled.mesh;
  const auto surface = [&](int h) -> const ExactSurface& { return labelled.region_at(h).surface; };
  double borders = 0, kinks = 0, edges = 0;
  std::vector<char> is_rim(mesh.points.size());
  for (int h = 0; h < mesh.twins.size(); ++h) {
    if (mesh.twins[h] < h || &surface(h) == &surface(mesh.twins[h])) continue;
    const ExactSurface &a = surface(h), &b = surface(mesh.twins[h]);
    const Vec3& point = mesh.points[tail(mesh, h)];
    const double bend = angle_between(offset_from(a, point).normal, offset_from(b, point).normal);
    is_rim[tail(mesh, h)] = is_rim[head(mesh, h)] = true;
    ++borders;
    edges += bend > radians(30);
    kinks += bend > least_kink + labelled.blur / 2 * std::abs(bending_at(a, point) - bending_at(b, point)) &&
             bend < least_edge;
  }
  // With no edge to tell of a drawing, a loose tolerance must not make a ball of a pebble.
  const double tolerance =
      edges > 0 ? labelled.tolerance : std::min(labelled.tolerance, resolved_detail(1, labelled.noise));
  double strays = 0;
  for (int vertex = 0; vertex < mesh.points.size(); ++vertex)
    strays += !is_rim[vertex] && distance_to(surface(*mesh.leaving(vertex).begin()), mesh.points[vertex]) > tolerance;
  if (const double share = strays / static_cast<double>(mesh.points.size()); share > 3 * miss_share + 0.01)
    return Failure{fmt::format("{:.2g}% of the points lie on no exact surface", 100 * share)};
  if (kinks > most_kinks * borders) return Failure{"exact faces would only cut its smooth shape into scraps"};
  return std::nullopt;
}

// Pinholes are spanned at once. A wider gap waits until the faces round it are known.
std::optional<LabelledMesh> recognise_whole_scan(Trial& trial) {
  constexpr std::size_t most_round_pinhole = 16;
  const Job& job = trial.job;
  HalfEdgeMesh mesh = in_spatial_order(trial.body.scan);
  if (trial.is_meshed && !trial.body.carried.points.empty())
    move_onto_points(mesh, trial.body.carried.points, 4.01 * job.noise.sigma);
  auto [holes, others] = sort_borders(mesh, job.options.holes);
  trial.part.filled_holes = holes.size();
  const auto wide = std::stable_partition(holes.begin(), holes.end(),
                                          [](const Loop& loop) { return loop.size() <= most_round_pinhole; });
  span_holes(mesh, {holes.begin(), wide}, job.progress);
  holes.erase(holes.begin(), wide);
  if (trial.part.leaves_gaps) trial.part.filled_holes -= holes.size();
  std::optional<LabelledMesh> labelled =
      recognise_scan(std::move(mesh), !trial.is_meshed, job.noise.sigma, job.options.tolerance->value, job.progress);
  if (!labelled || job.options.holes == Holes::keep || trial.part.leaves_gaps) return labelled;
  trial.part.gaps = close_gaps(*labelled, holes, others);
  trial.part.has_gaps = !holes.empty() || trial.part.gaps.count > 0;
  std::erase_if(holes, [&](const Loop& loop) { return labelled->mesh.find_half_edge(loop[1], loop[0]) >= 0; });
  span_holes(labelled->mesh, holes, job.progress);
  label_new_triangles(*labelled);
  return labelled;
}

// An exact face that leaves many points out of tolerance only stands in for a free-form one.
bool free_most_missed(const Model& model, Trial& trial) {
  constexpr int most_freed = 6;
  LabelledMesh& labelled = *trial.part.labelled;
  const int index = most_missed_region(model, trial);
  Region& region = labelled.regions.list[index];
  if (region.free_form || ++trial.part.freed_for_misses > most_freed) return false;
  region.free_form = true;
  gather_freed(labelled);
  return true;
}

// A valid part that has lost some detail stands, but is worth a few more tries with patches there.
Attempt draw_with_detail(Trial& trial) {
  constexpr int most_drafts = 3, most_setbacks = 5;
  Attempt attempt = draw_and_measure(trial);
  if (!attempt.fit) {
    if (trial.best && trial.best->meets_goal && ++trial.part.convergence.setbacks > most_setbacks)
      attempt.is_worth_repeating = false;
    return attempt;
  }
  // Only a part that is all exact has an exact offset.
  if (trial.job.options.thicken && attempt.is_final) return attempt;
  trial.part.convergence = {};
  std::vector<Fault>& lost = trial.part.lost_detail = find_lost_detail(*trial.part.labelled, attempt.fit->model);
  for (const Fault& fault : lost) attempt.fit->lost_points += fault.places.size();
  if (++trial.part.drafts >= most_drafts) lost.clear();
  if (lost.empty()) {
    attempt.is_worth_repeating =
        !attempt.fit->meets_goal && trial.part.labelled->has_splines() && free_most_missed(attempt.fit->model, trial);
    return attempt;
  }
  attempt.is_final = false;
  attempt.failure = Failure{fmt::format("it lacks detail at {}", counted(lost.size(), "place")), {lost[0].places[0]}};
  attempt.is_worth_repeating = trial.part.labelled->has_splines();
  return attempt;
}

}  // namespace

bool is_better_meshed(const Trial& cloud) {
  constexpr std::size_t probes = 300;
  const FitOptions& options = cloud.job.options;
  const std::vector<Vec3>& all = cloud.body.scan.points;
  if (!allows_part(options) || options.thin || all.size() < fewest_vertices) return false;
  if (options.shape == Shape::part) return true;
  const std::vector<Vec3> points = pick(all, random_subset(all.size(), 20 * probes));
  const PointIndex index(points);
  std::vector<Neighbour> found;
  std::vector<ScanSample> samples;
  const PrincipalAxes axes = principal_axes(points);
  for (const int i : random_subset(points.size(), probes)) {
    index.nearest(points[i], 12, found);
    samples.push_back({points[i], principal_axes(points, found).normal(), static_cast<float>(radians(10)), 0});
  }
  // A sheet faces one way, and a ring or a ball away from its middle.
  const double tolerance = std::min(options.tolerance->value, resolved_detail(1, cloud.job.noise.sigma));
  return std::ranges::any_of(std::array{false, true}, [&](bool is_round) {
    for (ScanSample& sample : samples)
      sample.normal *=
          sample.normal.dot(is_round ? Vec3(sample.point - axes.centre) : Vec3(axes.normal())) < 0 ? -1 : 1;
    return choose_surface(samples, std::nullopt, accuracy_of(cloud.job.noise.sigma, tolerance)).rms < 0.4 * tolerance;
  });
}

bool may_be_scanned_part(Trial& trial) {
  return !trial.is_cloud() && allows_part(trial.job.options) && trial.body.scan.points.size() >= fewest_vertices;
}

Attempt try_scanned_part(Trial& trial) {
  const Job& job = trial.job;
  std::optional<LabelledMesh>& labelled = trial.part.labelled;
  if (!labelled || labelled->blur == 0) {
    labelled = trial.part.recognised = recognise_whole_scan(trial);
    if (labelled) relate(*labelled);
    job.stopwatch.lap("recognise");
  }
  if (const std::optional<Failure> failure =
          labelled ? why_not_meant(*labelled, job.goal.miss_share) : Failure{"much of it is free-form"}) {
    if (!trial.part.was_meant) trial.part.verdict = failure->reason;
    return *failure;
  }
  return draw_with_detail(trial);
}

bool may_be_mixed_part(Trial& trial) {
  const std::optional<LabelledMesh>& recognised = trial.part.recognised;
  return recognised && recognised->blur > 0 && !has_round_edges(recognised->blur, recognised->tolerance);
}

Attempt try_mixed_part(Trial& trial) {
  std::optional<LabelledMesh>& labelled = trial.part.labelled;
  if (!labelled->has_splines()) {
    // What was given up in vain is taken back.
    const bool starts_anew = trial.part.drafts == 0;
    if (starts_anew) labelled = trial.part.recognised;
    trial.part.demotions.clear();
    free_scanned_scraps(*labelled);
    if (starts_anew) {
      relate(*labelled);
      trial.part.lost_detail = find_lost_detail(*labelled);
    } else {
      for (Fault& fault : trial.part.lost_detail) fault.regions.clear();
    }
    trial.job.stopwatch.lap("recognise");
  }
  carve_patches(*labelled, std::exchange(trial.part.lost_detail, {}));
  const std::vector<Region>& regions = labelled->regions.list;
  if (std::ranges::all_of(regions, &Region::free_form)) return Failure{"all of it is free-form"};
  if (const std::optional<Failure> failure = why_no_part(trial, 0)) return *failure;
  if (std::ranges::none_of(regions, &Region::free_form) && trial.best) return Failure{"none of it is free-form"};
  return draw_with_detail(trial);
}

bool may_be_open_part(Trial& trial) {
  constexpr double least_exact_share = 0.8;  // with less, a closed network loses little
  const FitOptions& options = trial.job.options;
  return may_be_mixed_part(trial) && options.holes == Holes::automatic && !options.thicken &&
         (trial.part.leaves_gaps || (trial.part.has_gaps && !trial.best && !why_no_part(trial, least_exact_share)));
}

Attempt try_open_part(Trial& trial) {
  if (!trial.part.leaves_gaps) {
    trial.part = {.leaves_gaps = true};
    trial.part.labelled = trial.part.recognised = recognise_whole_scan(trial);
    if (!trial.part.labelled) return Failure{"much of it is free-form"};
  }
  return try_mixed_part(trial);
}

}  // namespace nurbify
