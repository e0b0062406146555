// Curvature is measured on an even survey mesh, from normals that are averaged over a few tolerances, so that noise
// and the steps of a CT scan do not count. A patch may sag by a fixed number of tolerances, and turn by a fixed angle;
// each limit asks for a number of patches per area, and the two are added. Sizes are then graded.
#include "layout/sizing.h"

#include <limits>
#include <queue>

#include "layout/decimate.h"
#include "layout/outline.h"
#include "layout/refine.h"
#include "scan/neighbours.h"

namespace nurbify {
namespace {

constexpr double survey_cells = 16000;     // squares of the survey's spacing that cover the mesh
constexpr double longest_survey_edge = 3;  // in spacings
constexpr double noise_radius = 5;         // in tolerances
constexpr double sag = 26;                 // of a patch over its chord, in tolerances
constexpr double turn = radians(120);      // of the normal across a patch
constexpr double smallest_size = 20;       // that curvature can ask for, in tolerances
constexpr int density_diffusion = 12;      // rounds
constexpr double fewest_asked_patches = 6;
constexpr double fewest_patches = 16, most_automatic_patches = 1200;
constexpr double grading = 0.3;        // the growth of the size per distance
constexpr double steep_grading = 0.7;  // round small handles and holes
constexpr int most_bend_rounds = 6;
constexpr double bend_shrink = 0.7, trouble_shrink = 0.6, strain_shrink = 0.45;
constexpr double node_spacing = 0.7, pinched_span = 0.35;  // in patch sides
constexpr double longest_edge = 1.0 / 6;                   // in patch sides

// The root of the sum of the squared principal curvatures: the gradient of the normal.
std::vector<double> curvatures(const IntrinsicMesh& mesh, const std::vector<WeightedEdge>& edges,
                               const std::vector<Vec3>& normals) {
  std::vector<double> turning(mesh.points.size()), extent(mesh.points.size());
  for (const auto& [h, from, to, weight] : edges) {
    for (const int end : {from, to}) {
      turning[end] += weight * square(angle_between(normals[from], normals[to]));
      extent[end] += weight * square(mesh.lengths[h]) / 2;
    }
  }
  for (int v = 0; v < turning.size(); ++v) turning[v] = std::sqrt(turning[v] / extent[v]);
  return turning;
}

class SizeField {
 public:
  explicit SizeField(const IntrinsicMesh& survey) : areas_(vertex_areas(survey)), neighbours_(areas_.size()) {
    for (const WeightedEdge& edge : weighted_edges(survey)) {
      neighbours_[edge.from].emplace_back(edge.to, survey.lengths[edge.half_edge]);
      neighbours_[edge.to].emplace_back(edge.from, survey.lengths[edge.half_edge]);
    }
  }

  double patch_count(const std::vector<double>& sizes) const {
    double count = 0;
    for (int v = 0; v < sizes.size(); ++v) count += areas_[v] / square(sizes[v]);
    return count;
  }

  // The largest sizes, none above those given, that grow by no more than `slope` per distance.
  std::vector<double> graded(std::vector<double> sizes, double slope) const {
    std::priority_queue<std::pair<double, int>> smallest;
    for (int v = 0; v < sizes.size(); ++v) smallest.emplace(-sizes[v], v);
    while (!smallest.empty()) {
      const auto [negated, v] = smallest.top();
      smallest.pop();
      if (-negated > sizes[v]) continue;
      for (const auto& [other, length] : neighbours_[v]) {
        if (sizes[other] <= sizes[v] + slope * length) continue;
        sizes[other] = sizes[v] + slope * length;
        smallest.emplace(-sizes[other], other);
      }
    }
    return sizes;
  }

  // A multiple of the sizes, graded, that makes the given number of patches.
  std::vector<double> scaled_to(std::vector<double> sizes, double patches) const {
    for (int round = 0;; ++round) {
      std::vector<double> result = graded(sizes, grading);
      const double excess = patch_count(result) / patches;
      if (std::abs(excess - 1) < 0.02 || round == 6) return result;
      for (double& size : sizes) size *= std::sqrt(excess);
    }
  }

 private:
  std::vector<double> areas_;
  std::vector<std::vector<std::pair<int, double>>> neighbours_;
};

std::vector<double> sizes_for_shape(const Scan& mesh, const Decimation& survey, double spacing, double tolerance) {
  const std::vector<WeightedEdge> edges = weighted_edges(survey.mesh);
  const int rounds = std::clamp<double>(2 * square(noise_radius * tolerance / spacing), 2, 40);
  std::vector<double> values = curvatures(survey.mesh, edges, gather_normals(mesh, survey, rounds));
  const double least_density = fewest_patches / surface_area(mesh);
  const double greatest_density = 1 / square(std::max(smallest_size * tolerance, spacing));
  for (double& value : values) {
    const double density = value / (8 * sag * tolerance) + square(value / turn);
    value = std::max(std::min(density, greatest_density), least_density);
  }
  diffuse(edges, density_diffusion, values);
  for (double& value : values) value = 1 / std::sqrt(value);
  return values;
}

void shrink_at_bends(IntrinsicMesh survey, const SizeField& field, double least_size, std::vector<double>& sizes) {
  for (int round = 0; round < most_bend_rounds; ++round) {
    survey.sizes = sizes = field.graded(sizes, steep_grading);
    const std::vector<bool> bends = find_outline_features(survey).tight_bends;
    if (std::ranges::count(bends, true) == 0) return;
    for (int v = 0; v < sizes.size(); ++v)
      if (bends[v]) sizes[v] = std::min(sizes[v], std::max(least_size, bend_shrink * sizes[v]));
  }
}

void shrink_near(const std::vector<Vec3>& trouble, const Scan& survey, std::vector<double>& sizes) {
  if (trouble.empty()) return;
  const PointIndex index(trouble);
  for (int v = 0; v < sizes.size(); ++v)
    if (index.nearest(survey.points[v]).squared_distance < square(sizes[v] / 2)) sizes[v] *= trouble_shrink;
}

// A trial simplification shows where the topology keeps nodes closer together than the sizes ask.
void shrink_to_topology(IntrinsicMesh survey, std::vector<double>& sizes) {
  survey.sizes = sizes;
  std::vector<double> spacings;
  for (const int quads : find_outline_features(survey).corner_quads) spacings.push_back(quads > 0 ? 0 : node_spacing);
  const Decimation trial = decimate(std::move(survey), spacings);
  for (int h = 0; h < trial.mesh.twins.size(); ++h) {
    if (trial.mesh.span(h) > pinched_span) continue;
    for (const int end : {tail(trial.mesh, h), head(trial.mesh, h)}) {
      double& size = sizes[trial.sources[end]];
      size = std::min(size, trial.mesh.lengths[h] / node_spacing);
    }
  }
}

SizedMesh resized(Scan fine, const Decimation& coarse, const std::vector<double>& sizes) {
  SizedMesh sized{std::move(fine), coarse.spread(sizes)};
  split_long_edges(sized.mesh, sized.sizes, longest_edge);
  return sized;
}

}  // namespace

SizedMesh choose_patch_sizes(const Scan& input, const LayoutOptions& options) {
  const double spacing = std::sqrt(surface_area(input) / survey_cells);
  const double tolerance = options.tolerance > 0 ? options.tolerance : 1e-3 * diagonal(input);
  SizedMesh sized{{input.points, input.triangles}, std::vector(input.points.size(), spacing)};
  split_long_edges(sized.mesh, sized.sizes, longest_survey_edge);
  const Decimation survey = decimate(make_intrinsic(sized.mesh, sized.sizes), std::vector(sized.sizes.size(), 1.0));

  const SizeField field(survey.mesh);
  std::vector<double> sizes = sizes_for_shape(sized.mesh, survey, spacing, tolerance);
  const double automatic = std::min(field.patch_count(field.graded(sizes, grading)), most_automatic_patches);
  const double patches =
      std::max(fewest_asked_patches, options.patches > 0 ? options.patches : options.density * automatic);
  sizes = field.scaled_to(sizes, patches);
  shrink_near(options.trouble, survey.mesh, sizes);
  sizes = field.graded(sizes, grading);
  shrink_at_bends(survey.mesh, field, smallest_size * tolerance, sizes);
  if (options.patches > 0) sizes = field.scaled_to(sizes, patches);
  shrink_to_topology(survey.mesh, sizes);
  sizes = field.graded(sizes, steep_grading);

  return resized(std::move(sized.mesh), survey, sizes);
}

SizedMesh shrink_patch_sizes(Scan fine, const Decimation& coarse, const std::vector<int>& vertices, double scale) {
  std::vector<double> sizes = coarse.mesh.sizes;
  for (double& size : sizes) size *= scale;
  for (const int vertex : vertices) sizes[vertex] *= strain_shrink;
  return resized(std::move(fine), coarse, SizeField(coarse.mesh).graded(sizes, steep_grading));
}

}  // namespace nurbify
