#include "pipeline/plan/exported_part.h"

#include <fmt/format.h>

#include "analytic/surfaces.h"
#include "core/budget.h"
#include "core/disjoint_sets.h"
#include "core/sorting.h"
#include "core/words.h"
#include "features/exported/rounding.h"
#include "mesh/mesh.h"
#include "nurbify/report.h"
#include "part/free_form/gather.h"
#include "part/recognise.h"
#include "pipeline/check_options.h"
#include "pipeline/plan/part_attempt.h"
#include "pipeline/plan/part_warnings.h"

namespace nurbify {
namespace {

// With less than this share of its area meant, a body is a free-form one that has a flat or a bore.
constexpr double least_meant_share = 0.25, least_share_without_scraps = 0.05;
// With more facets than the first, any other model is easier to edit. No CAD system works well with more than the
// second.
constexpr std::size_t few_facets = 1000, most_facets = 10000;

double noise_of(const Trial& trial) { return std::max(trial.survey.rounding, noise_of_planes(trial.body.scan)); }

std::size_t facets_of(const Trial& trial) {
  const Regions& regions = trial.part.faceted->regions;
  return std::ranges::count_if(regions.of_triangle, [&](int region) { return regions.list[region].free_form; });
}

// Facets are the fallback, unless hardly anything is exact once the scraps have joined them.
std::optional<Failure> prepare_splines(Trial& trial) {
  LabelledMesh& labelled = *trial.part.labelled;
  for (const Region& region : labelled.regions.list)
    if (region.free_form && !is_plane(region.surface))
      trial.part.demotions.push_back({region.surface.type, region.support[0]});
  trial.part.faceted = labelled;
  for (const int arc : arcs_in_runs(labelled)) labelled.regions.list[arc].free_form = true;
  free_the_scraps(labelled);
  const std::optional<Failure> failure = why_no_part(trial, least_share_without_scraps);
  if (failure) trial.part.faceted.reset();
  return failure;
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
  sort_by(patches, &Patch::area, Order::falling);
  const double whole = surface_area(labelled.mesh);
  std::vector<std::string> sentences;
  for (const auto& [area, faces, largest] : std::span(patches).first(std::min(most_listed, patches.size()))) {
    const std::string cause = is_plane(largest->surface) ? "fits no exact surface"
                                                         : fmt::format("is a {} whose edges could not be made",
                                                                       name_of(largest->surface.type));
    sentences.push_back(fmt::format("the region at {}, {:.2g}% of the area, {} and is kept as {}",
                                    coordinates_of(largest->support[0], trial.survey), 100 * area / whole, cause,
                                    counted(faces, "facet")));
  }
  if (patches.size() > most_listed)
    sentences.push_back(fmt::format("{} kept as facets too",
                                    counted(patches.size() - most_listed, "smaller region is", "smaller regions are")));
  return sentences;
}

}  // namespace

bool may_be_exported_part(Trial& trial) {
  if (trial.part.labelled) return true;
  if (trial.is_cloud() || trial.cleaned > Cleaned::barely || !allows_part(trial.job.options)) return false;
  return looks_exported(trial.body.scan, noise_of(trial)) ||
         (trial.job.options.shape == Shape::part && !trial.survey.is_noisy());
}

Attempt try_exported_part(Trial& trial) {
  const Job& job = trial.job;
  std::optional<LabelledMesh>& labelled = trial.part.labelled;
  const bool is_first = !labelled;
  std::optional<Failure> failure;
  if (is_first) {
    labelled = recognise_export(mesh_for_part(trial.body.scan, trial), noise_of(trial), job.options.tolerance->value,
                                job.progress);
    job.progress.budget().spend(Work::drawn_triangle, static_cast<double>(labelled->mesh.triangles.size()));
    failure = why_no_part(trial, least_meant_share);
  }
  if (!failure && !labelled->has_splines() &&
      (std::ranges::any_of(labelled->regions.list, &Region::free_form) ||
       (is_first && !arcs_in_runs(*labelled).empty())))
    failure = prepare_splines(trial);
  if (!failure && is_first) relate(*labelled);
  job.stopwatch.lap("recognise");
  if (failure) {
    trial.part.verdict = failure->reason;
    return *failure;
  }
  job.progress.budget().spend(Work::drawn_triangle, static_cast<double>(labelled->mesh.triangles.size()));
  return draw_and_measure(trial);
}

bool may_keep_few_facets(Trial& trial) { return trial.part.faceted && facets_of(trial) <= few_facets; }

bool may_keep_many_facets(Trial& trial) {
  return trial.part.faceted && facets_of(trial) > few_facets && facets_of(trial) <= most_facets;
}

Attempt try_keeping_facets(Trial& trial) {
  std::optional<LabelledMesh>& labelled = trial.part.labelled;
  if (!labelled || labelled->has_splines() || labelled->blur > 0) {
    labelled = trial.part.faceted;
    relate(*labelled);
  }
  trial.job.progress.budget().spend(Work::drawn_triangle, static_cast<double>(labelled->mesh.triangles.size()));
  Attempt failed = Failure();
  std::optional<Part> part = draw_part(trial, failed);
  trial.part.faceted = labelled;  // with the facets of the regions that were given up
  if (!part) return failed;
  std::vector<std::string> warnings = demotions(*part, trial);
  BodyFit fit = body_fit_of(std::move(*part), trial);
  fit.warnings.insert(fit.warnings.begin(), warnings.begin(), warnings.end());
  return Outcome<BodyFit>(std::move(fit));
}

}  // namespace nurbify
