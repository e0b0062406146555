#include "pipeline/plan/exact_part.h"

#include <fmt/format.h>

#include "analytic/surfaces.h"
#include "brep/move_face.h"
#include "brep/self_crossings.h"
#include "cad/cad_model.h"
#include "core/budget.h"
#include "core/disjoint_sets.h"
#include "core/words.h"
#include "features/exported/rounding.h"
#include "mesh/topology.h"
#include "nurbify/report.h"
#include "part/part.h"
#include "pipeline/body/repair_defects.h"
#include "pipeline/check_options.h"

namespace nurbify {
namespace {

// The steps of a voxel model are exact too, but each is a speck.
constexpr double least_meant_plane = 1e-3;  // of the area
// With less than this share of its area meant, a body is a free-form one that has a flat or a bore. So is a sheet that
// has more than a little else.
constexpr double least_meant_share = 0.25, least_meant_share_of_sheet = 0.8;
// No CAD system works well with more facets than this.
constexpr std::size_t most_facets = 10000;

double area_where(const Regions& regions, const std::function<bool(const Region&)>& counts) {
  double area = 0;
  for (const Region& region : regions.list) area += counts(region) ? region.area : 0;
  return area;
}

std::optional<Failure> why_no_part(const LabelledMesh& labelled, const FitOptions& options) {
  const Regions& regions = labelled.regions;
  const double whole = area_where(regions, [](const Region&) { return true; });
  const double meant = area_where(regions, [&](const Region& region) {
    return !region.free_form && (!is_plane(region.surface) || region.area > least_meant_plane * whole);
  });
  const bool is_sheet = options.shape != Shape::part && std::ranges::count(labelled.mesh.twins, on_border) > 0;
  if (meant < (is_sheet ? least_meant_share_of_sheet : least_meant_share) * whole)
    return Failure{fmt::format("only {:.0f}% of the area lies on exact surfaces that were meant", 100 * meant / whole)};
  const std::size_t facets = std::ranges::count_if(regions.list, &Region::free_form);
  if (facets > most_facets) return Failure{fmt::format("its free-form regions would be {} facets", facets)};
  return std::nullopt;
}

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

// Neighbouring free-form regions are one place to the user.
std::vector<std::string> demotions(const Part& part, const Trial& trial) {
  constexpr std::size_t most_listed = 5;
  const LabelledMesh& labelled = *trial.part.labelled;
  const std::vector<Region>& regions = labelled.regions.list;
  const std::vector<int>& labels = labelled.regions.of_triangle;
  DisjointSets joined(static_cast<int>(regions.size()));
  for (int h = 0; h < labelled.mesh.twins.size(); ++h)
    if (const int twin = labelled.mesh.twins[h];
        twin >= 0 && regions[labels[h / 3]].free_form && regions[labels[twin / 3]].free_form)
      joined.join(labels[h / 3], labels[twin / 3]);
  struct Patch {
    double area = 0;
    std::size_t faces = 0;
    const Region* largest = nullptr;
  };
  std::vector<Patch> patches(regions.size());
  for (const int region : part.regions) ++patches[joined.root(region)].faces;
  for (int i = 0; i < regions.size(); ++i) {
    Patch& patch = patches[joined.root(i)];
    patch.area += regions[i].area;
    if (regions[i].free_form && (!patch.largest || regions[i].area > patch.largest->area)) patch.largest = &regions[i];
  }
  std::erase_if(patches, [](const Patch& patch) { return !patch.largest; });
  std::ranges::stable_sort(patches, std::greater(), &Patch::area);
  const double whole = area_where(labelled.regions, [](const Region&) { return true; });
  std::vector<std::string> sentences;
  for (const auto& [area, faces, largest] : std::span(patches).first(std::min(most_listed, patches.size()))) {
    const Vec3 place = trial.survey.centre + trial.survey.size * largest->support[0];
    const std::string cause = is_plane(largest->surface) ? "fits no exact surface"
                                                         : fmt::format("is a {} whose edges could not be made",
                                                                       name_of(largest->surface.type));
    sentences.push_back(fmt::format("the region at ({:.6g}, {:.6g}, {:.6g}), {:.2g}% of the area, {} and is kept as {}",
                                    place.x(), place.y(), place.z(), 100 * area / whole, cause,
                                    counted(faces, "facet")));
  }
  if (patches.size() > most_listed)
    sentences.push_back(fmt::format("{} kept as facets too",
                                    counted(patches.size() - most_listed, "smaller region is", "smaller regions are")));
  return sentences;
}

BodyFit body_fit_of(Part part, const Trial& trial) {
  const LabelledMesh& labelled = *trial.part.labelled;
  BodyFit fit{.report = {.shape = Shape::part,
                         .faces = part.model.faces.size(),
                         .closed = std::ranges::count(labelled.mesh.twins, on_border) == 0},
              .meets_goal = true,
              .points_used = labelled.mesh.points.size(),
              .warnings = demotions(part, trial)};
  std::vector<double> distances(labelled.mesh.points.size());
  for (int h = 0; h < labelled.mesh.twins.size(); ++h)
    distances[tail(labelled.mesh, h)] = distance_to(labelled.regions.list[labelled.regions.of_triangle[h / 3]].surface,
                                                    labelled.mesh.points[tail(labelled.mesh, h)]);
  for (const double distance : distances) fit.parametric_sum += distance;
  fit.model = std::move(part.model);
  return fit;
}

}  // namespace

bool may_be_part(Trial& trial) {
  if (trial.part.labelled) return true;
  const FitOptions& options = trial.job.options;
  if (trial.is_cloud() || trial.cleaned > Cleaned::barely || !allows_part(options)) return false;
  return options.shape == Shape::part ||
         looks_exported(trial.body.scan, trial.survey.rounding);
}

Attempt try_part(Trial& trial) {
  const Job& job = trial.job;
  std::optional<LabelledMesh>& labelled = trial.part.labelled;
  if (!labelled) {
    labelled = recognise(trial.body.scan, trial.survey.rounding, job.options.tolerance->value, job.progress);
    job.stopwatch.lap("recognise");
  }
  job.progress.budget().spend(Work::drawn_triangle, static_cast<double>(labelled->mesh.triangles.size()));
  job.progress.budget().spend(Work::drawn_face, static_cast<double>(labelled->regions.list.size()));
  if (std::optional<Failure> failure = why_no_part(*labelled, job.options)) {
    trial.part.verdict = failure->reason;
    return *failure;
  }
  job.progress.report("drawing the edges");
  Part part = build_part(*labelled);
  job.stopwatch.lap("assemble");
  job.progress.report("checking the part");
  const std::vector<std::vector<int>> flaws = part.flaws.empty() ? flaws_of(part, trial) : part.flaws;
  job.stopwatch.lap("check");
  if (flaws.empty()) return Outcome<BodyFit>(body_fit_of(std::move(part), trial));

  Failure failure{fmt::format("its faces do not join at {}", counted(flaws.size(), "place"))};
  const std::vector<int> demoted = demote(*labelled, flaws);
  for (const int region : demoted) failure.places.push_back(labelled->regions.list[region].support[0]);
  trial.part.verdict = "no valid part could be made of its exact faces";
  trial.part.was_meant = true;
  Attempt attempt(std::move(failure));
  attempt.is_worth_repeating = !demoted.empty();
  return attempt;
}

}  // namespace nurbify
