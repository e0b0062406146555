#include "pipeline/plan/part_attempt.h"

#include <fmt/format.h>

#include "analytic/surfaces.h"
#include "brep/checks/folds.h"
#include "brep/checks/self_crossings.h"
#include "brep/deviation.h"
#include "brep/measures.h"
#include "brep/mesh_deviation.h"
#include "brep/move_face.h"
#include "cad/cad_model.h"
#include "clean/holes/fill_holes.h"
#include "core/budget.h"
#include "core/random.h"
#include "core/words.h"
#include "mesh/topology.h"
#include "nurbify/report.h"
#include "part/free_form/lay_splines.h"
#include "part/recognise.h"
#include "part/round_sizes.h"
#include "pipeline/body/repair_defects.h"
#include "pipeline/plan/part_warnings.h"

namespace nurbify {
namespace {

// A pinned face has many rows for each control point, and each pin is projected anew.
constexpr double solves_per_pinning = 8;
constexpr double searches_per_check = 3;  // for folds, for crossings, and the kernel's

template <class Counts>
double area_share(const Regions& regions, const Counts& counts) {
  double whole = 0, counted = 0;
  for (const Region& region : regions.list) whole += region.area;
  for (const Region& region : regions.list) counted += counts(region, region.area / whole) ? region.area : 0;
  return counted / whole;
}

double exact_share_of(const LabelledMesh& labelled) {
  return area_share(labelled.regions, [](const Region& region, double) { return !region.free_form; });
}

// Only tries with free-form faces are costly. The more of the body is exact, the more a network in their place would
// lose.
bool has_work_left(const Trial& trial) {
  constexpr double least_work = 8, work_if_all_exact = 25;
  const LabelledMesh& labelled = *trial.part.labelled;
  const double worthwhile = std::lerp(least_work, work_if_all_exact, square(exact_share_of(labelled)));
  return !labelled.has_splines() || trial.part.spline_work < trial.job.options.budget * worthwhile;
}

// Each remedy makes new borders. On a scan those are as doubtful as the old, and the flaws may breed.
bool is_converging(std::size_t flaws, PartHistory& history) {
  constexpr int most_setbacks = 3;
  if (history.labelled->blur == 0 || history.labelled->has_splines()) return true;
  auto& [fewest_flaws, setbacks] = history.convergence;
  setbacks += flaws > std::max<std::size_t>(2, fewest_flaws);
  fewest_flaws = std::min(fewest_flaws, flaws);
  return setbacks < most_setbacks;
}

std::size_t digest_of(const LabelledMesh& labelled) {
  constexpr std::size_t prime = 1099511628211;
  std::size_t digest = labelled.has_splines();
  for (const int label : labelled.regions.of_triangle) {
    const Region& region = labelled.regions.list[label];
    digest = (digest ^ (4 * label + 2 * region.free_form + region.is_patch)) * prime;
  }
  return digest;
}

// Faces that reach far out of the scan's box, as the wrong side of a loop on a nearly flat sphere does.
std::vector<Fault> runaways_of(const Part& part, const Brep& brep, const Trial& trial) {
  const Vec3 reach = Vec3::Constant(trial.survey.size);
  const Box3 room(trial.survey.centre - 1.5 * reach, trial.survey.centre + 1.5 * reach);
  std::vector<Fault> flaws;
  for (int face = 0; face < std::ssize(brep.faces); ++face)
    if (!room.contains(approximate_bounds(brep.faces[face], 2))) flaws.push_back({{part.regions[face]}});
  return flaws;
}

void round_part(Part& part, const Trial& trial, BodyFit& fit) {
  LabelledMesh rounded = *trial.part.labelled;
  std::vector<Rounding> changes = round_regions(rounded, trial);
  if (changes.empty()) return;
  Part nominal = build_part(rounded);
  if (!nominal.flaws.empty() || !flaws_of(nominal, trial).empty()) {
    fit.warnings.emplace_back("the faces do not join once their sizes are rounded, so those are left as measured");
    return;
  }
  part = std::move(nominal);
  fit.roundings = on_faces_of(part, std::move(changes));
}

// The vertices between regions; none if the mesh mostly bends as sharply there as the surfaces do.
std::vector<Vec3> blunted_edges(const LabelledMesh& labelled) {
  constexpr double least_edge = radians(30), crisp_share = 0.9;
  const HalfEdgeMesh& mesh = labelled.mesh;
  const std::vector<int>& labels = labelled.regions.of_triangle;
  if (labelled.is_inlaid) return {};
  std::vector<Vec3> points;
  int sharp = 0, crisp = 0;
  for (int h = 0; h < mesh.twins.size(); ++h) {
    const int own = h / 3, other = mesh.twins[h] / 3;
    if (mesh.twins[h] < h || labels[own] == labels[other]) continue;
    const Vec3& point = points.emplace_back(mesh.points[tail(mesh, h)]);
    const double bend = angle_between(labelled.offset_from(labels[own], point).normal,
                                      labelled.offset_from(labels[other], point).normal);
    if (bend < least_edge) continue;
    ++sharp;
    crisp += angle_between(area_vector(mesh, mesh.triangles[own]), area_vector(mesh, mesh.triangles[other])) >
             crisp_share * bend;
  }
  return 2 * crisp > sharp ? std::vector<Vec3>() : points;
}

struct Misses {
  double all = 0, on_edges = 0;  ///< shares of the points
};

Misses misses_of(const Model& model, const Trial& trial) {
  constexpr std::size_t most_measured_points = 20000;
  const LabelledMesh& labelled = *trial.part.labelled;
  const std::span<const Vec3> measured = trial.body.measured();
  std::vector<Vec3> points, edges = blunted_edges(labelled);
  edges.emplace_back(Vec3::Constant(1e9));  // an index may not be empty
  for (const int i : random_subset(measured.size(), most_measured_points)) points.push_back(measured[i]);
  const PointIndex index(edges);
  const std::vector<double> distances = distances_to(to_brep(model), points, labelled.tolerance, trial.job.progress);
  Misses misses;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (distances[i] <= labelled.tolerance) continue;
    misses.all += 1 / static_cast<double>(points.size());
    if (distances[i] < labelled.blur / 3 && index.nearest(points[i]).squared_distance < square(labelled.blur / 2))
      misses.on_edges += 1 / static_cast<double>(points.size());
  }
  return misses;
}

}  // namespace

// The kernel's limits are absolute, so it sees the part at its true size and place. It gets the tolerance
// that the writer will get, since the curves of the edges depend on that.
std::vector<Fault> flaws_of(const Part& part, const Trial& trial) {
  Model model = part.model;
  for (Face& face : model.faces) move_face(face, {trial.survey.size, trial.survey.centre});
  const Brep brep = to_brep(model);
  const double tolerance = std::min(trial.part.labelled->tolerance, usual_tolerance);
  std::vector<Fault> flaws = runaways_of(part, brep, trial);
  // A scan is in one piece, but its faces can fall apart where edges too short to show are taken out.
  if (brep.shells.size() > 1 && trial.part.labelled->blur > 0) {
    const auto size = [](const Brep::Shell& shell) { return shell.faces.size(); };
    flaws.push_back({pick(part.regions, std::ranges::min_element(brep.shells, {}, size)->faces)});
  }
  if (!flaws.empty()) return flaws;
  trial.job.progress.budget().spend(Work::checked_face, static_cast<double>(model.faces.size()));
  for (const Face& face : model.faces)
    trial.job.progress.budget().spend(Work::checked_control_point,
                                      searches_per_check * static_cast<double>(face.surface.points.size()));
  const CadModel cad(brep, trial.job.options.unit, trial.part.labelled->tolerance * trial.survey.size);
  const double widest_read_gap = 0.05 * trial.part.labelled->tolerance * trial.survey.size;
  // One fold or crossing shows at many points.
  const auto add = [&](const std::vector<int>& faces, const Place& place) {
    const std::vector<int> regions = pick(part.regions, faces);
    if (std::ranges::count(flaws, regions, &Fault::regions) == 0) flaws.push_back({regions});
    std::ranges::find(flaws, regions, &Fault::regions)
        ->places.push_back(evaluate(part.model.faces[place.face].surface, place.uv));
  };
  const auto add_kernels = [&](const std::vector<Flaw>& found) {
    for (const Flaw& flaw : found)
      if (!flaw.is_of_nesting) flaws.push_back(fault_among(part, flaw.faces));
  };
  for (const Place& fold : find_folds(brep)) add({fold.face}, fold);
  add_kernels(cad.flaws());
  if (is_closed(trial.part.labelled->mesh))
    for (const Brep::Edge& edge : brep.edges)
      if (!edge.shared() && !edge.pole) flaws.push_back(fault_among(part, {edge.first.face}));
  if (!flaws.empty()) return flaws;
  for (const Crossing& crossing : find_crossings(brep, crossing_chord_error(tolerance) * trial.survey.size))
    add({crossing.a.face, crossing.b.face}, crossing.a);
  // This costs more than all the rest.
  if (flaws.empty() && cad.flaws().empty()) add_kernels(cad.flaws_on_reading(widest_read_gap));
  return flaws;
}

// Noise takes its share of the tolerance first, and an inlay reaches as far as its tolerance already.
std::vector<Rounding> round_regions(LabelledMesh& labelled, const Trial& trial) {
  const double size = trial.survey.size;
  const double leeway = labelled.is_inlaid ? labelled.tolerance / 5
                                           : 0.9 * labelled.tolerance - (labelled.blur > 0 ? 2.5 * labelled.noise : 0);
  std::vector<Rounding> changes = round_sizes(labelled, *trial.job.options.round / size, leeway);
  for (Rounding& change : changes)
    for (double* value : {&change.measured, &change.nominal}) *value *= change.what == "angle" ? 1 : size;
  return changes;
}

std::vector<Rounding> on_faces_of(const Part& part, std::vector<Rounding> changes) {
  for (Rounding& change : changes)
    for (int& region : change.faces)
      region = static_cast<int>(std::ranges::find(part.regions, region) - part.regions.begin());
  return changes;
}

HalfEdgeMesh mesh_for_part(HalfEdgeMesh mesh, Trial& trial) {
  const std::vector<Loop> holes = sort_borders(mesh, trial.job.options.holes).to_fill;
  span_holes(mesh, holes, trial.job.progress);
  trial.part.filled_holes = holes.size();
  return mesh;
}

std::optional<Failure> why_no_part(const Trial& trial, double least_share) {
  constexpr double least_meant_plane = 1e-3;  // of the area: the steps of a voxel model are exact too, but specks
  constexpr double least_share_of_sheet = 0.8;
  const LabelledMesh& labelled = *trial.part.labelled;
  const double meant = area_share(labelled.regions, [](const Region& region, double share) {
    return !region.free_form && (!is_plane(region.surface) || share > least_meant_plane);
  });
  const bool is_sheet = trial.job.options.shape != Shape::part && !is_closed(labelled.mesh);
  if (meant > (is_sheet ? least_share_of_sheet : least_share)) return std::nullopt;
  return Failure{fmt::format("only {:.0f}% of the area lies on exact surfaces that were meant", 100 * meant)};
}

int most_missed_region(const Model& model, const Trial& trial) {
  const LabelledMesh& labelled = *trial.part.labelled;
  const HalfEdgeMesh& mesh = labelled.mesh;
  const std::vector<double> distances =
      distances_to(to_brep(model), mesh.points, labelled.tolerance, trial.job.progress);
  std::vector<int> misses(labelled.regions.list.size());
  for (int h = 0; h < mesh.twins.size(); ++h)
    if (const int vertex = tail(mesh, h); labelled.blunted.empty() || !labelled.blunted[vertex])
      misses[labelled.regions.of_triangle[h / 3]] += distances[vertex] > labelled.tolerance;
  return static_cast<int>(std::ranges::max_element(misses) - misses.begin());
}

Attempt draw_and_measure(Trial& trial) {
  Attempt failed = Failure();
  std::optional<Part> part = draw_part(trial, failed);
  if (!part) return failed;
  LabelledMesh& labelled = *trial.part.labelled;
  if (!labelled.has_splines() || labelled.blur > 0) return Outcome<BodyFit>(body_fit_of(std::move(*part), trial));

  // A spline can pass through all the few vertices of an export, and swing away between them.
  const MeshDeviation from_mesh = deviation_from_mesh(to_brep(part->model), labelled.mesh, labelled.tolerance);
  const int most_astray = part->regions[from_mesh.most_astray_face];
  const bool swings = from_mesh.astray_share > trial.job.goal.miss_share;
  BodyFit fit = body_fit_of(std::move(*part), trial);
  fit.miss_share = std::max(fit.miss_share, from_mesh.astray_share);
  fit.meets_goal &= !swings;
  const bool is_worth_mending = !fit.meets_goal && has_work_left(trial);
  Attempt attempt = Outcome<BodyFit>(std::move(fit));
  attempt.is_worth_repeating =
      is_worth_mending &&
      !loosen_at(labelled, {Fault{{swings ? most_astray : most_missed_region(attempt.fit->model, trial)}}},
                 trial.part.demotions)
           .empty();
  return attempt;
}

std::optional<Part> draw_part(Trial& trial, Attempt& failed) {
  const Job& job = trial.job;
  LabelledMesh& labelled = *trial.part.labelled;
  Budget& budget = job.progress.budget();
  const double spent_before = budget.spent();
  if (labelled.has_splines()) {
    const bool is_laid = lay_splines(labelled, job.progress);
    job.stopwatch.lap("fit");
    if (!is_laid) {
      failed = Failure{"no splines could be laid over its free-form regions"};
      return std::nullopt;
    }
  }
  job.progress.report("drawing the edges");
  Part part = build_part(labelled);
  budget.spend(Work::solved_control_point, solves_per_pinning * part.pinned_points);
  if (labelled.has_splines()) trial.part.spline_work += budget.spent() - spent_before;
  job.stopwatch.lap("assemble");
  job.progress.report("checking the part");
  const std::vector<Fault> flaws = part.flaws.empty() ? flaws_of(part, trial) : part.flaws;
  job.stopwatch.lap("check");
  if (flaws.empty()) return part;
  // One remedy can undo another.
  const bool is_new = trial.part.failed_labellings.insert(digest_of(labelled)).second;
  failed = Failure{
      fmt::format("its faces do not join at {}", counted(flaws.size(), "place")),
      labelled.has_splines() ? loosen_at(labelled, flaws, trial.part.demotions) : give_up_regions(labelled, flaws)};
  failed.is_worth_repeating =
      is_new && !failed.failure->places.empty() && has_work_left(trial) && is_converging(flaws.size(), trial.part);
  trial.part.verdict = "no valid part could be made of its exact faces";
  trial.part.was_meant = true;
  return std::nullopt;
}

BodyFit body_fit_of(Part part, const Trial& trial) {
  const LabelledMesh& labelled = *trial.part.labelled;
  const HalfEdgeMesh& mesh = labelled.mesh;
  BodyFit fit{.report = {.shape = Shape::part, .closed = is_closed(mesh)}, .meets_goal = true};
  for (int vertex = 0; vertex < mesh.points.size(); ++vertex) {
    const auto star = mesh.leaving(vertex);
    if (star.begin() == star.end()) continue;
    const int region = labelled.regions.of_triangle[*star.begin() / 3];
    if (labelled.is_inlaid && labelled.regions.list[region].free_form) continue;
    fit.parametric_sum += std::abs(labelled.offset_from(region, mesh.points[vertex]).distance);
    ++fit.points_used;
  }
  fit.warnings = warnings_of(part, trial);
  if (labelled.has_splines() || labelled.blur > 0) {
    // A sharp edge is what was meant, however the scanner blunted it. But the edges of a body that is not nearly all
    // exact may well be round.
    constexpr double least_share_if_drawn = 0.9;
    Misses misses = misses_of(part.model, trial);
    if (exact_share_of(labelled) < least_share_if_drawn) misses.on_edges = 0;
    fit.miss_share = misses.all - misses.on_edges;
    fit.meets_goal = fit.miss_share <= trial.job.goal.miss_share;
    if (misses.on_edges > trial.job.goal.miss_share / 4)
      fit.warnings.push_back(
          fmt::format("about {:.0f}% of the points out of tolerance lie on edges that the scan has blunted",
                      100 * misses.on_edges / misses.all));
  }
  fit.cleaning.add(Tally::covered_holes, trial.part.filled_holes);
  if (trial.job.options.round && !labelled.is_inlaid) round_part(part, trial, fit);
  fit.report.faces = part.model.faces.size();
  fit.model = std::move(part.model);
  return fit;
}

}  // namespace nurbify
