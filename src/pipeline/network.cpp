#include "pipeline/network.h"

#include <fmt/format.h>

#include "fit/smooth_seams.h"
#include "pipeline/body_samples.h"
#include "pipeline/choose_layout.h"
#include "pipeline/steer.h"
#include "scan/mesh.h"

namespace nurbify {
namespace {

constexpr int first_spans = 2;
// A layout's map is rougher than a chart, and its patches slide against each other, so they fold more easily.
constexpr double network_smoothing = 6;
constexpr double samples_per_quad = 200;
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

FitProblem problem_of(const QuadLayout& layout, const Body& body, const FitOptions& options) {
  const Adjacency across = adjacency_of(layout.quads, layout.seams);
  FitProblem problem{{}, across, quad_extents(layout)};
  std::vector<double> spacings;
  for (const Vec2& extent : problem.extents) spacings.push_back(std::sqrt(extent.prod() / samples_per_quad));
  problem.samples = sample_body(body, {layout.mesh, layout.places, across}, spacings);
  for (const std::vector<int>& border : border_loops(layout.mesh, find_twins(layout.mesh)))
    for (const int vertex : border) problem.samples[vertex].on_border = true;
  thin_samples(problem.samples, {}, options.seed);

  const std::vector<double> breaks =
      even_breaks(options.control_points ? (*options.control_points)[0] - 3 : first_spans);
  problem.breaks.assign(layout.quads, {breaks, breaks});
  problem.make_space = smooth_network_space(layout.seams, find_nodes(layout.quads, layout.seams, problem.samples));
  return problem;
}

Model model_of(const Fitter& fitter, const QuadLayout& layout) {
  Model model{{}, layout.seams};
  for (const Surface& surface : fitter.surfaces()) model.faces.push_back({surface});
  return model;
}

}  // namespace

BodyFit fit_network(const Body& body, const Job& job) {
  const FitOptions& options = job.options;
  LayoutChooser layouts(body.scan, job);
  FitGoal goal = job.goal;
  goal.max_control_points = 250000;
  goal.smoothing *= network_smoothing;
  goal.fixed_knots = options.control_points.has_value();
  for (;;) {
    const QuadLayout layout = layouts.next();
    job.stopwatch.lap("layout");
    Fitter fitter(problem_of(layout, body, options), goal, job.progress);
    if (options.control_points) {
      fitter.settle(4);
    } else {
      fitter.refine();
    }
    const auto make_model = [&] { return model_of(fitter, layout); };
    cover_all_points(fitter, make_model, body.measured(), job);
    const auto strays_now = [&] {
      return find_strays(fitter.surfaces(), fitter.samples(), body.scan, stray_tolerances * goal.tolerance);
    };
    Strays strays = strays_now();
    for (int round = 0;
         round < 2 && strays.area_share > max_stray_share && fitter.meets_goal() && !options.control_points; ++round) {
      fitter.repair(strays.spots);
      fitter.refine();
      strays = strays_now();
    }
    Repaired repaired = repair_defects(fitter, make_model, job);
    if (repaired.defects.empty()) {
      if (repaired.rounds > 0) strays = strays_now();
      const bool closed = 2 * layout.seams.size() == 4 * repaired.model.faces.size();
      BodyFit fit = body_fit(fitter, std::move(repaired.model),
                             {.shape = Shape::network, .layout = layouts.method(), .closed = closed});
      fit.warnings.insert(fit.warnings.end(), layouts.warnings().begin(), layouts.warnings().end());
      if (strays.area_share > max_stray_share)
        fit.warnings.push_back(fmt::format("{:.1f}% of the model's area lies over three tolerances from the mesh",
                                           100 * strays.area_share));
      return fit;
    }
    std::vector<Vec3> trouble;
    for (const Defect& defect : repaired.defects)
      trouble.push_back(evaluate(fitter.surfaces()[defect.place.face], defect.place.uv));
    layouts.reject(trouble);
  }
}

}  // namespace nurbify
