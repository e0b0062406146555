#include "pipeline/round_crimps.h"

#include "brep/checks/curvature.h"
#include "core/budget.h"
#include "pipeline/body/repair_defects.h"

namespace nurbify {
namespace {

constexpr int most_crimp_rounds = 12, most_crimp_passes = 6, most_rounds_in_vain = 3;
// In tolerances. The bound is soft, and holds only at the probes.
constexpr double crimp_radius = 1.05, bound_radius = 1.4;

}  // namespace

void round_crimps(Fitter& fitter, const ModelMaker& make_model, const Job& job) {
  // Each round moves only some of a network's faces.
  std::vector<Surface> searched;
  std::vector<std::vector<Place>> by_face;
  const auto crimps_now = [&] {
    const std::vector<Surface>& surfaces = fitter.surfaces();
    searched.resize(surfaces.size());
    by_face.resize(surfaces.size());
    std::vector<int> moved;
    Model model;
    for (int face = 0; face < surfaces.size(); ++face) {
      if (surfaces[face].points == searched[face].points) continue;
      model.faces.push_back({searched[face] = surfaces[face]});
      by_face[moved.emplace_back(face)].clear();
    }
    if (!moved.empty()) {
      const bool is_trimmed = surfaces.size() == 1;
      for (const auto& [face, uv] :
           find_crimps(to_brep(is_trimmed ? *make_model() : model), crimp_radius * job.goal.tolerance))
        by_face[moved[is_trimmed ? 0 : face]].push_back({moved[is_trimmed ? 0 : face], uv});
    }
    std::vector<Place> crimps = fitter.curls();
    for (const std::vector<Place>& own : by_face) crimps.insert(crimps.end(), own.begin(), own.end());
    return crimps;
  };
  const bool met_tolerance = fitter.meets_tolerance();
  const std::size_t loose_pins = fitter.loose_pins().size();
  std::vector<Place> crimps = crimps_now();
  for (int pass = 0; pass < most_crimp_passes && !crimps.empty() && job.progress.budget().allows_improving(); ++pass) {
    Fitter::Snapshot valid = fitter.snapshot();
    const std::size_t count = crimps.size();
    std::size_t fewest = count;
    for (int round = 0, in_vain = 0; round < most_crimp_rounds && !crimps.empty(); ++round) {
      if (!fitter.bound_bends(crimps, bound_radius * job.goal.tolerance, round)) break;
      crimps = crimps_now();
      // The first rounds are too gentle to show that a crimp will not yield.
      in_vain = crimps.size() < fewest || round < most_rounds_in_vain ? 0 : in_vain + 1;
      fewest = std::min(fewest, crimps.size());
      if (in_vain == most_rounds_in_vain) break;
    }
    if (fitter.loose_pins().size() > loose_pins) fitter.tighten_pins();
    const Outcome<Repaired> repaired = repair_defects(fitter, make_model, met_tolerance, job);
    crimps = crimps_now();
    if (repaired && repaired->defects.empty() && crimps.size() < count && fitter.loose_pins().size() <= loose_pins &&
        (fitter.meets_tolerance() || !met_tolerance))
      continue;
    return fitter.restore(std::move(valid));
  }
}

}  // namespace nurbify
