#include "pipeline/body/steer.h"

#include "brep/deviation.h"
#include "core/random.h"

namespace nurbify {
namespace {

std::size_t measured_count(const Fitter& fitter) { return std::ranges::count_if(fitter.samples(), &Sample::measured); }

}  // namespace

void thin_samples(std::vector<Sample>& samples, const std::vector<bool>& pinned, unsigned seed) {
  const double share = static_cast<double>(max_samples) / static_cast<double>(samples.size());
  std::vector<int> kept;
  for (int i = 0; i < samples.size(); ++i)
    if (share > 0.7 || samples[i].on_border ||
        (samples[i].source >= 0 && !pinned.empty() && pinned[samples[i].source]) || random_unit(i, seed) < share)
      kept.push_back(i);
  if (kept.size() < samples.size()) samples = pick(samples, kept);
}

void cover_all_points(Fitter& fitter, const ModelMaker& make_model, std::span<const Vec3> points, const Job& job) {
  // A count of n misses is uncertain by its root, and the goal's own margin is a tenth.
  constexpr double misses_to_vouch = 900;
  const double share = job.goal.miss_share;
  if (job.options.control_points || measured_count(fitter) >= points.size() ||
      share * measured_count(fitter) > misses_to_vouch)
    return;
  for (int round = 0; round < 4 && fitter.meets_goal(); ++round) {
    const Outcome<Model> model = make_model();
    if (!model) return;
    std::vector<Place> missed(points.size());
    project_points(to_brep(*model), points, job.goal.tolerance, job.progress, [&](std::size_t i, const auto& nearest) {
      if (nearest.distance <= 0.97 * job.goal.tolerance) return;
      missed[i] = nearest.place;
      if (fitter.surfaces().size() == 1) missed[i].face = 0;  // trimming makes a face of each island on it
    });
    std::vector<Sample> more;
    for (std::size_t i = 0; i < points.size(); ++i)
      if (missed[i].face >= 0) more.push_back({points[i], missed[i]});
    const double allowed = share * static_cast<double>(points.size());
    if (more.size() <= allowed || more.size() > max_samples) return;
    fitter.set_miss_share(0.8 * allowed / static_cast<double>(measured_count(fitter) + more.size()));
    fitter.add_samples(more);
    fitter.refine();
  }
}

std::vector<Vec3> points_at(const Fitter& fitter, const std::vector<Place>& places) {
  std::vector<Vec3> points;
  for (const Place& place : places) points.push_back(evaluate(fitter.surfaces()[place.face], place.uv));
  return points;
}

BodyFit body_fit(const Fitter& fitter, Model model, const BodyReport& report) {
  BodyFit fit{std::move(model), report, fitter.meets_tolerance(), fitter.miss_share(), fitter.control_points()};
  fit.free_form = {fitter.form(), fitter.surfaces()};
  fit.report.faces = fit.model.faces.size();
  for (const Sample& sample : fitter.samples()) {
    if (!sample.measured || sample.robust_weight == 0) continue;
    ++fit.points_used;
    fit.parametric_sum += std::abs(sample.residual);
  }
  return fit;
}

}  // namespace nurbify
