#include "pipeline/plan/part_attempt.h"

#include <fmt/format.h>

#include "analytic/surfaces.h"
#include "brep/move_face.h"
#include "brep/self_crossings.h"
#include "cad/cad_model.h"
#include "clean/holes/fill_holes.h"
#include "core/budget.h"
#include "core/words.h"
#include "mesh/topology.h"
#include "part/recognise.h"
#include "part/round_sizes.h"
#include "pipeline/body/repair_defects.h"

namespace nurbify {
namespace {

// The kernel's limits are absolute, so it sees the part at its true size and place.
std::vector<std::vector<int>> flaws_of(const Part& part, const Trial& trial) {
  Model model = part.model;
  for (Face& face : model.faces) move_face(face, {trial.survey.size, trial.survey.centre});
  const Brep brep = to_brep(model);
  const double tolerance = std::min(trial.part.labelled->tolerance, usual_tolerance);
  const CadModel cad(brep, trial.job.options.unit, tolerance * trial.survey.size);
  std::vector<std::vector<int>> flaws;
  for (const Flaw& flaw : cad.flaws().empty() ? cad.flaws_on_reading() : cad.flaws())
    if (!flaw.is_of_nesting) flaws.push_back(suspects_of(part, flaw.faces));
  if (is_closed(trial.part.labelled->mesh))
    for (const Brep::Edge& edge : brep.edges)
      if (!edge.shared() && !edge.pole) flaws.push_back(suspects_of(part, {edge.first.face}));
  if (!flaws.empty()) return flaws;
  for (const Crossing& crossing : find_crossings(brep, crossing_chord_error(tolerance) * trial.survey.size))
    flaws.push_back(suspects_of(part, {crossing.a.face, crossing.b.face}));
  return flaws;
}

// Noise takes its share of the tolerance first.
void round_part(Part& part, const Trial& trial, BodyFit& fit) {
  const double size = trial.survey.size;
  LabelledMesh rounded = *trial.part.labelled;
  const double leeway = 0.9 * rounded.tolerance - (rounded.blur > 0 ? 2.5 * rounded.noise : 0);
  std::vector<Rounding> changes = round_sizes(rounded, *trial.job.options.round / size, leeway);
  if (changes.empty()) return;
  Part nominal = build_part(rounded);
  if (!nominal.flaws.empty() || !flaws_of(nominal, trial).empty()) {
    fit.warnings.emplace_back("the faces do not join once their sizes are rounded, so those are left as measured");
    return;
  }
  part = std::move(nominal);
  for (Rounding& change : changes) {
    for (int& region : change.faces)
      region = static_cast<int>(std::ranges::find(part.regions, region) - part.regions.begin());
    for (double* value : {&change.measured, &change.nominal}) *value *= change.what == "angle" ? 1 : size;
  }
  fit.roundings = std::move(changes);
}

}  // namespace

HalfEdgeMesh mesh_for_part(Trial& trial) {
  HalfEdgeMesh mesh = trial.body.scan;
  const std::vector<Loop> holes = sort_borders(mesh, trial.job.options.holes).to_fill;
  span_holes(mesh, holes, trial.job.progress);
  trial.part.filled_holes = holes.size();
  return mesh;
}

std::optional<Part> draw_part(Trial& trial, Attempt& failed) {
  const Job& job = trial.job;
  LabelledMesh& labelled = *trial.part.labelled;
  job.progress.budget().spend(Work::drawn_face, static_cast<double>(labelled.regions.list.size()));
  job.progress.report("drawing the edges");
  Part part = build_part(labelled);
  job.stopwatch.lap("assemble");
  job.progress.report("checking the part");
  const std::vector<std::vector<int>> flaws = part.flaws.empty() ? flaws_of(part, trial) : part.flaws;
  job.stopwatch.lap("check");
  if (flaws.empty()) return part;
  failed = Failure{fmt::format("its faces do not join at {}", counted(flaws.size(), "place")),
                   give_up_regions(labelled, flaws)};
  failed.is_worth_repeating = !failed.failure->places.empty();
  trial.part.verdict = "no valid part could be made of its exact faces";
  trial.part.was_meant = true;
  return std::nullopt;
}

BodyFit body_fit_of(Part part, const Trial& trial) {
  const LabelledMesh& labelled = *trial.part.labelled;
  const HalfEdgeMesh& mesh = labelled.mesh;
  BodyFit fit{.report = {.shape = Shape::part, .closed = is_closed(mesh)},
              .meets_goal = true,
              .points_used = mesh.points.size()};
  for (int vertex = 0; vertex < mesh.points.size(); ++vertex)
    if (const auto star = mesh.leaving(vertex); star.begin() != star.end())
      fit.parametric_sum += distance_to(labelled.regions.list[labelled.regions.of_triangle[*star.begin() / 3]].surface,
                                        mesh.points[vertex]);
  fit.cleaning.add(Tally::covered_holes, trial.part.filled_holes);
  if (trial.job.options.round) round_part(part, trial, fit);
  fit.report.faces = part.model.faces.size();
  fit.model = std::move(part.model);
  return fit;
}

}  // namespace nurbify
