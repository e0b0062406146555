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
  BodyFit fit{.report = {.shape = Shape::part, .faces = part.model.faces.size(), .closed = is_closed(mesh)},
              .meets_goal = true,
              .points_used = mesh.points.size()};
  for (int vertex = 0; vertex < mesh.points.size(); ++vertex)
    if (const auto star = mesh.leaving(vertex); star.begin() != star.end())
      fit.parametric_sum += distance_to(labelled.regions.list[labelled.regions.of_triangle[*star.begin() / 3]].surface,
                                        mesh.points[vertex]);
  fit.cleaning.add(Tally::covered_holes, trial.part.filled_holes);
  fit.model = std::move(part.model);
  return fit;
}

}  // namespace nurbify
