#include "pipeline/network.h"

#include <fmt/format.h>

#include "fit/patch_network.h"
#include "mesh/topology.h"
#include "pipeline/body/body_samples.h"
#include "pipeline/body/repair_defects.h"
#include "pipeline/body/steer.h"
#include "pipeline/check_options.h"
#include "pipeline/round_crimps.h"
#include "symmetry/mesh_halves.h"
#include "symmetry/whole_network.h"

namespace nurbify {
namespace {

constexpr int first_spans = 2;
// A layout's map is rougher than a chart, and its patches slide against each other, so they fold more easily.
constexpr double network_smoothing = 6;
// In tolerances. Following finer detail gains nothing, and crumples the small patches round spikes and ragged holes.
constexpr double finest_detail = 0.7;
constexpr double samples_per_quad = 200;
constexpr double mirror_crease_angle = radians(60);  // the halves' first triangles show a round ridge as bent
constexpr double damage_tolerances = 2;
constexpr std::size_t quickly_fitted_points = 10000;  // so few control points are worth a retry even after a wide miss
constexpr double stray_tolerances = 3, max_stray_share = 0.002;

// The length of each quad in u and in v, from the gradients of the map on the triangles that lie wholly inside it.
std::vector<Vec2> quad_extents(const QuadLayout& layout) {
  std::vector<Vec3> sums(layout.quads, Vec3::Zero());
  for (const auto& [a, b, c] : layout.mesh.triangles) {
    const int quad = layout.places[a].face;
    if (layout.places[b].face != quad || layout.places[c].face != quad) continue;
    const Vec2 ab = layout.places[b].uv - layout.places[a].uv, ac = layout.places[c].uv - layout.places[a].uv;
    const Vec3 to_b = layout.mesh.points[b] - layout.mesh.points[a],
               to_c = layout.mesh.points[c] - layout.mesh.points[a];
    sums[quad] +=
        Vec3((ac.y() * to_b - ab.y() * to_c).norm(), (ab.x() * to_c - ac.x() * to_b).norm(), std::abs(cross(ab, ac)));
  }
  const Vec2 typical = Vec2::Constant(std::sqrt(surface_area(layout.mesh) / layout.quads));
  std::vector<Vec2> extents;
  for (const Vec3& sum : sums) extents.push_back(sum.minCoeff() > 0 ? Vec2(sum.head<2>() / sum.z()) : typical);
  return extents;
}

// Samples slide, so none need stay near a crease. One face could then overshoot it, and the other curl out after it.
void add_crease_guides(const QuadLayout& layout, const PatchNetwork& network, std::vector<Sample>& samples) {
  std::vector<Seam> seams = network.seams;
  std::erase_if(seams, [](const Seam& seam) { return !seam.crease; });
  const Adjacency across = adjacency_of(network.size(), seams);
  for (std::size_t v = 0; v < layout.places.size(); ++v) {
    const Place& place = layout.places[v];
    for (signed char side = 0; side < 4; ++side)
      if (across[place.face][side].face >= 0 && to_side_frame(side, place.uv).y() < 1e-9)
        samples.push_back({.point = layout.mesh.points[v], .home = place, .measured = false, .crease_side = side});
  }
}

std::vector<Sample> samples_on(const QuadLayout& layout, const Body& body, const std::vector<Vec2>& extents) {
  std::vector<double> spacings;
  for (const Vec2& extent : extents) spacings.push_back(std::sqrt(extent.prod() / samples_per_quad));
  std::vector<Sample> samples =
      sample_body(body, {layout.mesh, layout.places, adjacency_of(layout.quads, layout.seams)}, spacings);
  for (const std::vector<int>& border : border_loops(layout.mesh))
    for (const int vertex : border)
      samples[vertex].on_border = !body.mirror || !lies_in(*body.mirror, samples[vertex].point);
  return samples;
}

struct NetworkProblem {
  PatchNetwork network;
  FitProblem problem;
};

Outcome<NetworkProblem> problem_of(const QuadLayout& layout, const Body& body, const LayoutOptions& layout_options,
                                   const FitOptions& options) {
  PatchNetwork network{quad_extents(layout), layout.seams};
  std::vector<Sample> samples = samples_on(layout, body, network.extents);
  if (body.mirror) {
    network.mirror = {*body.mirror, 2 * layout.quads};
    network.seams =
        whole_seams(layout, *network.mirror,
                    layout_options.creases ? layout_options.crease_angle.value_or(mirror_crease_angle) : HUGE_VAL);
    for (const Vec2& extent : std::vector(network.extents)) network.extents.push_back(extent);
  }
  add_crease_guides(layout, network, samples);
  if (network.mirror) add_images(*network.mirror, samples);
  thin_samples(samples, {}, options.seed);
  network.nodes = find_nodes(network.size(), network.seams, samples);
  if (network.mirror && !match_images(*network.mirror, network.nodes))
    return Failure{"a patch has two sides in the mirror plane"};
  if (merges_patches(options)) {
    std::vector<Corner> irregular = irregular_corners(network.seams, network.nodes);
    std::erase_if(irregular, [&](const Corner& corner) { return corner.face >= layout.quads; });
    network.rectangles = trace_rectangles(layout.quads, layout.seams, irregular);
    if (network.mirror) add_images(*network.mirror, network.rectangles);
  }

  FitProblem problem = problem_on(network);
  problem.samples = std::move(samples);
  const std::vector<double> breaks =
      even_breaks(options.control_points ? (*options.control_points)[0] - 3 : first_spans);
  problem.breaks.assign(network.size(), {breaks, breaks});
  return NetworkProblem{std::move(network), std::move(problem)};
}

FitGoal network_goal(FitGoal goal, const FitOptions& options) {
  // A merged face's knot lines run through all its patches, so a margin does not come as cheaply.
  if (merges_patches(options)) goal.aim = std::min(1.0, 2 * goal.aim);
  goal.max_control_points = 250000;
  goal.finest_detail = finest_detail * goal.tolerance * std::min(1.0, std::pow(goal.smoothing, 0.25));
  goal.smoothing *= network_smoothing;
  return goal;
}

}  // namespace

Outcome<NetworkFit> fit_network(const QuadLayout& layout, const Body& body, const LayoutOptions& layout_options,
                                const Job& job) {
  const FitGoal goal = network_goal(job.goal, job.options);
  const FitOptions& options = job.options;
  Outcome<NetworkProblem> posed = problem_of(layout, body, layout_options, options);
  if (!posed) return posed.failure();
  const PatchNetwork& network = posed->network;
  Fitter fitter(std::move(posed->problem), goal, job.progress);
  if (options.control_points) {
    fitter.settle(4);
  } else {
    fitter.refine();
  }
  const auto make_model = [&] { return patches_of(network, fitter.surfaces()); };
  cover_all_points(fitter, make_model, body.measured(), job);
  const Scan whole = body.mirror ? Scan(with_image(body.scan, *body.mirror)) : Scan();
  const auto find_its_strays = [&] {
    return find_strays(fitter.surfaces(), fitter.samples(), body.mirror ? whole : body.scan,
                       stray_tolerances * goal.tolerance);
  };
  const bool met_tolerance = fitter.meets_tolerance();
  for (int round = 0; round < 2 && met_tolerance; ++round) {
    const Strays strays = find_its_strays();
    if (strays.area_share <= max_stray_share) break;
    fitter.draw_in(strays.anchors);
  }
  if (body.surroundings) fitter.pin(*body.surroundings);
  Repaired repaired = *repair_defects(fitter, make_model, met_tolerance, job);
  if (repaired.defects.empty() && !fitter.loose_pins().empty()) {
    fitter.tighten_pins();
    repaired = *repair_defects(fitter, make_model, met_tolerance, job);
  }

  NetworkFit result{.folds = points_at(fitter, repaired.defects.folds)};
  for (const Crossing& crossing : repaired.defects.crossings)
    result.crossings.push_back(evaluate(fitter.surfaces()[crossing.a.face], crossing.a.uv));
  if (!repaired.defects.empty()) return result;

  if (options.weights == Weights::none) round_crimps(fitter, make_model, job);

  double widest_bend = 0;
  for (const auto& [pin, gap, bend] : fitter.pin_misfits()) {
    widest_bend = std::max(widest_bend, bend);
    if (!(gap < body.surroundings->widest_gap))
      result.gaps.push_back(evaluate(fitter.surfaces()[pin.place.face], pin.place.uv));
  }
  if (!result.gaps.empty()) return result;

  const bool closed = 2 * network.seams.size() == 4 * repaired.model.faces.size();
  result.fit = body_fit(fitter, model_of(network, fitter.surfaces()), {.shape = Shape::network, .closed = closed});
  result.fit->free_form->network = network;
  result.fit->free_form->widest_bend = widest_bend;
  result.worth_retrying =
      met_tolerance && !options.control_points && !result.fit->meets_goal &&
      (is_within_reach(result.fit->miss_share, goal) || result.fit->control_points < quickly_fitted_points);
  for (const Sample& sample : fitter.samples())
    if (sample.measured && std::abs(sample.residual) > damage_tolerances * goal.tolerance)
      result.damage.push_back(sample.point);
  if (const double share = find_its_strays().area_share; share > max_stray_share)
    result.fit->warnings.push_back(
        fmt::format("{:.1f}% of the model's area lies over three tolerances from the mesh", 100 * share));
  return result;
}

}  // namespace nurbify
