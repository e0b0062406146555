#include "pipeline/plan/part_fit.h"

#include <fmt/format.h>

#include "analytic/surfaces.h"
#include "brep/deviation.h"
#include "core/random.h"
#include "mesh/edge_measures.h"
#include "mesh/topology.h"
#include "part/round_sizes.h"
#include "pipeline/plan/part_flaws.h"
#include "pipeline/plan/part_warnings.h"

namespace nurbify {
namespace {

template <class Counts>
double area_share(const Regions& regions, const Counts& counts) {
  double whole = 0, counted = 0;
  for (const Region& region : regions.list) whole += region.area;
  for (const Region& region : regions.list) counted += counts(region, region.area / whole) ? region.area : 0;
  return counted / whole;
}

// Noise takes its share of the tolerance first, and an inlay reaches as far as its tolerance already.
double rounding_leeway(const LabelledMesh& labelled) {
  return labelled.is_inlaid ? labelled.tolerance / 5
                            : 0.9 * labelled.tolerance - (labelled.blur > 0 ? 2.5 * labelled.noise : 0);
}

void round_part(Part& part, const Trial& trial, BodyFit& fit) {
  if (rounding_leeway(*trial.part.labelled) <= 0) {
    fit.warnings.emplace_back("--round changed nothing, since the scan's noise takes up all of the tolerance");
    return;
  }
  LabelledMesh rounded = *trial.part.labelled;
  std::vector<Rounding> changes = round_regions(rounded, trial);
  if (changes.empty()) return;
  Part nominal = build_part(rounded);
  if (!nominal.flaws.empty() || !flaws_of(nominal, trial).empty()) {
    fit.warnings.emplace_back("the faces do not join once their sizes are rounded, so those are left as measured");
    return;
  }
  part = std::move(nominal);
  fit.roundings = on_faces_of(part, std::move(changes));
}

// The vertices between regions; none if the mesh mostly bends as sharply there as the surfaces do.
std::vector<Vec3> blunted_edges(const LabelledMesh& labelled) {
  constexpr double least_edge = radians(30), crisp_share = 0.9;
  const HalfEdgeMesh& mesh = labelled.mesh;
  const std::vector<int>& labels = labelled.regions.of_triangle;
  if (labelled.is_inlaid) return {};
  std::vector<Vec3> points;
  int sharp = 0, crisp = 0;
  for (int h = 0; h < mesh.twins.size(); ++h) {
    const int own = h / 3, other = mesh.twins[h] / 3;
    if (mesh.twins[h] < h || labels[own] == labels[other]) continue;
    const Vec3& point = points.emplace_back(mesh.points[tail(mesh, h)]);
    const double bend = angle_between(labelled.offset_from(labels[own], point).normal,
                                      labelled.offset_from(labels[other], point).normal);
    if (bend < least_edge) continue;
    ++sharp;
    crisp += bend_at(mesh, h) > crisp_share * bend;
  }
  return 2 * crisp > sharp ? std::vector<Vec3>() : points;
}

struct Misses {
  double all = 0, on_edges = 0;  ///< shares of the points
};

Misses misses_of(const Model& model, const Trial& trial) {
  constexpr std::size_t most_measured_points = 20000;
  const LabelledMesh& labelled = *trial.part.labelled;
  const std::span<const Vec3> measured = trial.body.measured();
  std::vector<Vec3> points, edges = blunted_edges(labelled);
  edges.emplace_back(Vec3::Constant(1e9));  // an index may not be empty
  for (const int i : random_subset(measured.size(), most_measured_points)) points.push_back(measured[i]);
  const PointIndex index(edges);
  const std::vector<double> distances = distances_to(to_brep(model), points, labelled.tolerance, trial.job.progress);
  Misses misses;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (distances[i] <= labelled.tolerance) continue;
    misses.all += 1 / static_cast<double>(points.size());
    if (distances[i] < labelled.blur / 3 && index.nearest(points[i]).squared_distance < square(labelled.blur / 2))
      misses.on_edges += 1 / static_cast<double>(points.size());
  }
  return misses;
}

}  // namespace

double exact_share_of(const LabelledMesh& labelled) {
  return area_share(labelled.regions, [](const Region& region, double) { return !region.free_form; });
}

std::optional<Failure> why_no_part(const Trial& trial, double least_share) {
  constexpr double least_meant_plane = 1e-3;  // of the area: the steps of a voxel model are exact too, but specks
  constexpr double least_share_of_sheet = 0.8;
  const LabelledMesh& labelled = *trial.part.labelled;
  const double meant = area_share(labelled.regions, [](const Region& region, double share) {
    return !region.free_form && (!is_plane(region.surface) || share > least_meant_plane);
  });
  const bool is_sheet = trial.job.options.shape != Shape::part && !is_closed(labelled.mesh);
  if (meant > (is_sheet ? least_share_of_sheet : least_share)) return std::nullopt;
  return Failure{fmt::format("only {:.0f}% of the area lies on exact surfaces that were meant", 100 * meant)};
}

std::vector<Rounding> round_regions(LabelledMesh& labelled, const Trial& trial) {
  const double size = trial.survey.size;
  std::vector<Rounding> changes = round_sizes(labelled, *trial.job.options.round / size, rounding_leeway(labelled));
  for (Rounding& change : changes)
    for (double* value : {&change.measured, &change.nominal}) *value *= change.what == "angle" ? 1 : size;
  return changes;
}

std::vector<Rounding> on_faces_of(const Part& part, std::vector<Rounding> changes) {
  for (Rounding& change : changes)
    for (int& region : change.faces)
      region = static_cast<int>(std::ranges::find(part.regions, region) - part.regions.begin());
  return changes;
}

int most_missed_region(const Model& model, const Trial& trial) {
  const LabelledMesh& labelled = *trial.part.labelled;
  const HalfEdgeMesh& mesh = labelled.mesh;
  const std::vector<double> distances =
      distances_to(to_brep(model), mesh.points, labelled.tolerance, trial.job.progress);
  std::vector<int> misses(labelled.regions.list.size());
  for (int h = 0; h < mesh.twins.size(); ++h)
    if (const int vertex = tail(mesh, h); labelled.blunted.empty() || !labelled.blunted[vertex])
      misses[labelled.regions.of_triangle[h / 3]] += distances[vertex] > labelled.tolerance;
  return static_cast<int>(std::ranges::max_element(misses) - misses.begin());
}

BodyFit body_fit_of(Part part, const Trial& trial) {
  const LabelledMesh& labelled = *trial.part.labelled;
  const HalfEdgeMesh& mesh = labelled.mesh;
  BodyFit fit{.report = {.shape = Shape::part, .closed = is_closed(mesh)}, .meets_goal = true};
  for (int vertex = 0; vertex < mesh.points.size(); ++vertex) {
    const auto star = mesh.leaving(vertex);
    if (star.begin() == star.end()) continue;
    const int region = labelled.regions.of_triangle[*star.begin() / 3];
    if (labelled.is_inlaid && labelled.regions.list[region].free_form) continue;
    fit.parametric_sum += std::abs(labelled.offset_from(region, mesh.points[vertex]).distance);
    ++fit.points_used;
  }
  fit.warnings = warnings_of(part, trial);
  if (labelled.has_splines() || labelled.blur > 0) {
    // A sharp edge is what was meant, however the scanner blunted it. But the edges of a body that is not nearly all
    // exact may well be round.
    constexpr double least_share_if_drawn = 0.9;
    Misses misses = misses_of(part.model, trial);
    if (exact_share_of(labelled) < least_share_if_drawn) misses.on_edges = 0;
    fit.miss_share = misses.all - misses.on_edges;
    fit.meets_goal = fit.miss_share <= trial.job.goal.miss_share;
    if (misses.on_edges > trial.job.goal.miss_share / 4)
      fit.warnings.push_back(
          fmt::format("about {:.0f}% of the points out of tolerance lie on edges that the scan has blunted",
                      100 * misses.on_edges / misses.all));
  }
  fit.cleaning.add(Tally::covered_holes, trial.part.filled_holes);
  if (trial.job.options.round && !labelled.is_inlaid) round_part(part, trial, fit);
  fit.report.faces = part.model.faces.size();
  fit.model = std::move(part.model);
  return fit;
}

}  // namespace nurbify
