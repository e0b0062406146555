#include "pipeline/single_face/single_face.h"

#include <fmt/format.h>

#include "brep/deviation.h"
#include "brep/trim_loops.h"
#include "core/budget.h"
#include "core/words.h"
#include "fit/correction.h"
#include "pipeline/body/repair_defects.h"
#include "pipeline/body/steer.h"
#include "pipeline/single_face/face_problem.h"
#include "pipeline/single_face/find_regions.h"
#include "symmetry/symmetric_face.h"

namespace nurbify {
namespace {

// A periodic basis needs more spans than its degree, and a few more to be round.
std::array<int, 2> fewest_spans(const FitOptions& options, bool periodic) {
  return {periodic ? std::max(4, options.degree[0] + 1) : 1, 1};
}

// The whole surface, less the holes that lie clear of its border.
Face with_holes_only(const Surface& surface, Trimmed trimmed) {
  Face face{surface};
  for (std::size_t k = 1; k < trimmed.faces[0].loops.size(); ++k) {
    TrimLoop& hole = trimmed.faces[0].loops[k];
    const auto is_inside = [](const LoopPoint& point) {
      return point.uv.minCoeff() > 1e-3 && point.uv.maxCoeff() < 1 - 1e-3;
    };
    if (std::ranges::all_of(flatten(hole, surface, 1e-4), is_inside)) face.loops.push_back(std::move(hole));
  }
  if (!face.loops.empty())
    face.loops.insert(face.loops.begin(), {straight_line({0, 0}, {1, 0}), straight_line({1, 0}, {1, 1}),
                                           straight_line({1, 1}, {0, 1}), straight_line({0, 1}, {0, 0})});
  return face;
}

Outcome<Trimmed> trim_to_body(const Body& body, const Fitter& fitter, std::vector<Sample> left_out, bool four_sided,
                              const Job& job) {
  const Surface& surface = fitter.surfaces()[0];
  if (four_sided && job.options.holes == Holes::automatic) return Trimmed{{{surface}}};
  job.stopwatch.lap("fit");
  job.progress.report("trimming");
  const bool thinned = !left_out.empty();
  if (thinned) {
    for (int round = 0; round < 2; ++round) correct_places(evaluators_of(fitter.surfaces()), Adjacency(1), left_out);
    left_out.insert(left_out.end(), fitter.samples().begin(), fitter.samples().end());
  }
  const std::vector<Sample>& samples = thinned ? left_out : fitter.samples();
  job.progress.budget().spend(Work::trimmed_sample, static_cast<double>(samples.size()));
  const std::vector<FlatRegion> regions = find_regions(body, fitter, samples, job);
  if (four_sided && job.options.holes == Holes::fill) {
    Trimmed whole{{{surface}}};
    for (const FlatRegion& region : regions) whole.holes_filled += static_cast<int>(region.size()) - 1;
    return whole;
  }
  if (regions.empty()) return Failure{"the points cover no area on the fitted surface"};
  Outcome<Trimmed> trimmed = trim(surface, regions,
                                  {.extent = fitter.extents()[0],
                                   .tolerance = job.goal.tolerance,
                                   .fill_holes = job.options.holes == Holes::fill,
                                   .exact_outline = !body.scan.triangles.empty()});
  if (trimmed && four_sided) trimmed->faces = {with_holes_only(surface, *trimmed)};
  job.stopwatch.lap("trim");
  return trimmed;
}

// A cloud's trims leave out specks, which the fitter has counted as fitted. That matters only where little is to spare.
bool holds_after_trimming(const BodyFit& fit, const Body& body, const Job& job) {
  if (!body.scan.triangles.empty() || job.options.untrimmed || fit.miss_share <= job.goal.miss_share / 2) return true;
  const std::vector<double> distances =
      distances_to(to_brep(fit.model), body.scan.points, job.goal.tolerance, job.progress);
  return summarize(distances, job.goal.tolerance, job.goal.miss_share / goal_share_of_misses).needed_tolerance <=
         job.goal.tolerance / goal_share_of_tolerance;
}

}  // namespace

Outcome<BodyFit> fit_single_face(const Body& body, const Chart& given, const Job& job) {
  const FitOptions& options = job.options;
  Chart chart = given;
  const bool periodic = chart.period > 0;
  if (periodic && (options.untrimmed || options.solver == Solver::local_blend))
    throw InputError(fmt::format("the scan is a tube, and {} is for a patch",
                                 options.untrimmed ? "--untrimmed" : "--solver local-blend"));
  std::optional<FaceMirror> mirror;
  if (body.mirror) {
    const Outcome<FaceMirror> found = make_symmetric(body.scan.points, *body.mirror, chart);
    if (!found) return found.failure();
    mirror = *found;
  }
  FaceProblem face = face_problem(body, chart, job);
  if (mirror) tie_images(face.problem.mirror.emplace(*mirror), face.problem.ties);
  FitGoal goal = job.goal;
  if (options.solver == Solver::local_blend) goal.local_blend = options.blend_scheme;
  Fitter fitter(std::move(face.problem), goal, job.progress);
  if (options.control_points) {
    fitter.resize(spans_of_net(options, periodic));
  } else {
    fitter.refine(chart.sides ? std::nullopt : std::optional(fewest_spans(options, periodic)));
  }

  Trimmed trims;  // the last, without their faces
  const auto make_model = [&]() -> Outcome<Model> {
    Outcome<Trimmed> trimmed = trim_to_body(body, fitter, face.left_out, chart.sides || options.untrimmed, job);
    if (!trimmed) return trimmed.failure();
    trims = std::move(*trimmed);
    std::vector<Face> faces = std::exchange(trims.faces, {});
    if (mirror) return with_symmetric_trims(faces, *mirror);
    return Model{std::move(faces)};
  };
  if (!options.thin) cover_all_points(fitter, make_model, body.measured(), job);
  Outcome<Repaired> repaired = repair_defects(fitter, make_model, fitter.meets_tolerance(), job);
  if (!repaired) return repaired.failure();
  if (!repaired->defects.empty())
    return Failure{fmt::format("one {} folds or crosses itself on this scan", periodic ? "tube" : "patch"),
                   points_at(fitter, repaired->defects.places())};

  BodyFit fit = body_fit(fitter, std::move(repaired->model), {periodic ? Shape::tube : Shape::patch, chart.method});
  fit.meets_goal = fit.meets_goal && holds_after_trimming(fit, body, job);
  fit.cleaning.add(Tally::covered_holes, trims.holes_filled);
  if (trims.round_holes > 0) fit.recognised.push_back(counted(trims.round_holes, "round hole"));
  if (trims.was_frayed)
    fit.recognised.emplace_back("a frayed border: the trims pass smoothly round its whiskers and slits");
  fit.warnings = chart.warnings;
  fit.warnings.insert(fit.warnings.end(), face.warnings.begin(), face.warnings.end());
  if (trims.straight_loops > 0)
    fit.warnings.push_back(
        fmt::format("{} trimming loop(s) are polygons, as smooth curves would have crossed", trims.straight_loops));
  if (const double gap = chart.sides ? side_gap(*chart.sides, fitter.surfaces()[0]) : 0; gap > 1e-6)
    fit.warnings.push_back(
        fmt::format("the given net cannot hold the four sides exactly: they are up to {:.2g} off", job.scale * gap));
  return fit;
}

}  // namespace nurbify
