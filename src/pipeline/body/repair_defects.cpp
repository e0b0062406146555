#include "pipeline/body/repair_defects.h"

#include <set>

#include "core/budget.h"

namespace nurbify {
namespace {

constexpr int repairs_to_show_progress = 12, most_refinements = 2;
constexpr std::size_t few_folds = 120, most_defects = 20000;

// The pieces of a trimmed surface are faces of the model, but one face to the fitter.
Defects on_fitters_faces(Defects defects, const Fitter& fitter) {
  if (fitter.surfaces().size() > 1) return defects;
  for (Place& fold : defects.folds) fold.face = 0;
  for (Crossing& crossing : defects.crossings) crossing.a.face = crossing.b.face = 0;
  return defects;
}

std::set<int> faces_round(const Defects& defects, const Model& model) {
  constexpr double beside_seam = 0.3;
  const Adjacency across = adjacency_of(model.faces.size(), model.seams);
  std::set<int> faces;
  for (const Place& place : defects.places()) {
    faces.insert(place.face);
    for (int side = 0; side < 4; ++side)
      if (across[place.face][side].face >= 0 && to_side_frame(side, place.uv).y() < beside_seam)
        faces.insert(across[place.face][side].face);
  }
  return faces;
}

// The quicker searches come first. Faces that have been repaired get a closer look than the rest.
Defects defects_of(const Model& model, const Fitter& fitter, const std::set<int>& repaired_faces, const Job& job) {
  job.progress.report("checking for folds and crossings");
  const double chord_error = crossing_chord_error(job.goal.tolerance);
  const Brep brep = to_brep(model);
  Defects defects{find_folds(brep)};
  if (defects.empty() && !repaired_faces.empty())
    defects.crossings = find_crossings_among(model, chord_error / 2, {repaired_faces.begin(), repaired_faces.end()});
  if (defects.empty()) defects.crossings = find_crossings(brep, chord_error);
  job.progress.budget().spend(Work::checked_control_point, static_cast<double>(fitter.control_points()));
  job.stopwatch.lap("check");
  return on_fitters_faces(std::move(defects), fitter);
}

// Trimming is slow beside a repair. The last trims, or at first the samples, show well enough which folds will count.
std::vector<Place> folds_before_trimming(const Fitter& fitter, const Model& last) {
  const Surface& surface = fitter.surfaces()[0];
  if (last.faces.empty()) {
    std::vector<Place> folds = find_folds(to_brep({{{surface}}}));
    std::erase_if(folds, [&](const Place& fold) { return !fitter.has_data_at(fold); });
    return folds;
  }
  Model pieces = last;
  for (Face& piece : pieces.faces) piece.surface = surface;
  return on_fitters_faces({find_folds(to_brep(pieces))}, fitter).folds;
}

Outcome<Repaired> repair_on_present_knots(Fitter& fitter, const ModelMaker& make_model, const Job& job) {
  Repaired result;
  std::set<int> repaired_faces;
  std::size_t first_folds = 0;
  for (int round = 0;; ++round) {
    job.stopwatch.lap("fit");
    result.defects = {fitter.surfaces().size() == 1 ? folds_before_trimming(fitter, result.model)
                                                    : std::vector<Place>()};
    if (result.defects.empty()) {
      Outcome<Model> model = make_model();
      if (!model) return model.failure();
      result.model = std::move(*model);
      result.defects = defects_of(result.model, fitter, repaired_faces, job);
    }
    const std::size_t folds = result.defects.folds.size();
    if (round == 0) first_folds = folds;
    const bool is_hopeless = result.defects.size() > most_defects ||
                             (round >= repairs_to_show_progress && folds > few_folds + first_folds / 4);
    if (result.defects.empty() || round == job.most_repairs || is_hopeless || !job.progress.budget().allows_repairing())
      return result;
    if (fitter.surfaces().size() > 1) repaired_faces.merge(faces_round(result.defects, result.model));
    if (!fitter.repair(result.defects)) return result;
  }
}

// A face that its weights make fold or cross goes back to what it was.
Outcome<Model> with_evolved_weights(Fitter& fitter, const ModelMaker& make_model, const Job& job) {
  const std::vector<Surface> plain = fitter.surfaces();
  fitter.evolve_weights(job.options.seed);
  for (;;) {
    job.stopwatch.lap("weights");
    Outcome<Model> model = make_model();
    if (!model) return model;
    std::vector<Surface> surfaces = fitter.surfaces();
    bool changed = false;
    for (const Place& place : defects_of(*model, fitter, {}, job).places()) {
      changed |= !surfaces[place.face].weights.empty();
      surfaces[place.face] = plain[place.face];
    }
    if (!changed) return model;
    fitter.set_surfaces(surfaces);
  }
}

}  // namespace

Outcome<Repaired> repair_defects(Fitter& fitter, const ModelMaker& make_model, bool met_tolerance, const Job& job) {
  const bool may_refine = !job.options.control_points && met_tolerance;
  Outcome<Repaired> result = repair_on_present_knots(fitter, make_model, job);
  if (!result || !result->defects.empty()) return result;
  for (int round = 0; round < most_refinements && may_refine && !fitter.meets_tolerance(); ++round) {
    if (!job.progress.budget().allows_improving()) break;
    const double miss_share = fitter.miss_share();
    Fitter::Snapshot valid = fitter.snapshot();
    fitter.refine_with_care();
    Outcome<Repaired> refined = repair_on_present_knots(fitter, make_model, job);
    if (!refined || !refined->defects.empty() || fitter.miss_share() >= miss_share) {
      fitter.restore(std::move(valid));
      break;
    }
    result = std::move(refined);
    if (!is_within_reach(fitter.miss_share(), job.goal)) break;
  }
  if (job.options.weights != Weights::evolve) return result;
  Outcome<Model> rational = with_evolved_weights(fitter, make_model, job);
  if (!rational) return rational.failure();
  return Repaired{std::move(*rational)};
}

}  // namespace nurbify
