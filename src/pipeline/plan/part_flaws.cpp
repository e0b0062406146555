#include "pipeline/plan/part_flaws.h"

#include "brep/checks/folds.h"
#include "brep/checks/self_crossings.h"
#include "brep/measures.h"
#include "brep/move_face.h"
#include "cad/cad_model.h"
#include "core/budget.h"
#include "core/random.h"
#include "mesh/topology.h"
#include "pipeline/body/repair_defects.h"

namespace nurbify {
namespace {

constexpr double searches_per_check = 3;  // for folds, for crossings, and the kernel's

// Faces that reach far out of the scan's box, as the wrong side of a loop on a nearly flat sphere does.
std::vector<Fault> runaways_of(const Part& part, const Brep& brep, const Trial& trial) {
  const Vec3 reach = Vec3::Constant(trial.survey.size);
  const Box3 room(trial.survey.centre - 1.5 * reach, trial.survey.centre + 1.5 * reach);
  std::vector<Fault> flaws;
  for (int face = 0; face < std::ssize(brep.faces); ++face)
    if (!room.contains(approximate_bounds(brep.faces[face], 2))) flaws.push_back({{part.regions[face]}});
  return flaws;
}

}  // namespace

// The kernel's limits are absolute, so it sees the part at its true size and place. It gets the tolerance
// that the writer will get, since the curves of the edges depend on that.
std::vector<Fault> flaws_of(const Part& part, const Trial& trial) {
  Model model = part.model;
  for (Face& face : model.faces) move_face(face, {trial.survey.size, trial.survey.centre});
  const Brep brep = to_brep(model);
  const double tolerance = trial.part.labelled->fine_tolerance();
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

}  // namespace nurbify
