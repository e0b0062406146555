// Curvature is measured on an even survey mesh, from normals that are averaged over a few tolerances, so that noise
// and the steps of a CT scan do not count. A patch may sag by a fixed number of tolerances, and turn by a fixed angle;
// each limit asks for a number of patches per area, and the two are added. Sizes are then graded.
#include "layout/sizing.h"

#include <limits>
#include <queue>

#include "layout/creases/chains.h"
#include "layout/intrinsic/decimate.h"
#include "layout/intrinsic/refine.h"
#include "layout/outline.h"
#include "scan/neighbours.h"
#include "scan/scales.h"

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
constexpr double node_spacing = 0.7, pinched_span = 0.35;    // in patch sides
constexpr double crease_reach = 0.4, narrowest_strip = 0.4;  // in patch sides
constexpr double tight_crease_turn = radians(40), widest_base_angle = radians(115), parallel_angle = radians(15);
constexpr double smallest_strip_size = 8;  // in tolerances
constexpr double max_edge = 1.0 / 6;       // in patch sides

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
  for (int v = 0; v < turning.size(); ++v) turning[v] = extent[v] > 0 ? std::sqrt(turning[v] / extent[v]) : 0;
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
  const int rounds = std::clamp<double>(2 * square(noise_radius * tolerance / spacing), 2, 40);
  std::vector<double> values = curvatures(survey.mesh, smooth_edges(survey.mesh), gather_normals(mesh, survey, rounds));
  const double least_density = fewest_patches / surface_area(mesh);
  const double greatest_density = 1 / square(std::max(smallest_size * tolerance, spacing));
  for (double& value : values) {
    const double density = value / (8 * sag * tolerance) + square(value / turn);
    value = std::max(std::min(density, greatest_density), least_density);
  }
  diffuse(weighted_edges(survey.mesh), density_diffusion, values);
  for (double& value : values) value = 1 / std::sqrt(value);
  return values;
}

void mark_crease_bends(const IntrinsicMesh& mesh, std::vector<bool>& bends) {
  const std::vector<bool> corners = crease_corners(mesh);
  std::set<int> half_edges;
  for (int h = 0; h < mesh.creases.size(); ++h)
    if (mesh.creases[h] > 0) half_edges.insert(h);
  for (const Chain& chain : find_chains(mesh, half_edges, corners)) {
    for (int i = chain.is_loop() ? 0 : 1; i < chain.half_edges.size(); ++i) {
      const int vertex = tail(mesh, chain.half_edges[i]);
      if (chain.turn(i, crease_reach * mesh.sizes[vertex]) > tight_crease_turn) bends[vertex] = true;
    }
  }
}

void shrink_at_bends(IntrinsicMesh survey, const SizeField& field, double least_size, std::vector<double>& sizes) {
  for (int round = 0; round < most_bend_rounds; ++round) {
    survey.sizes = sizes = field.graded(sizes, steep_grading);
    std::vector<bool> bends = find_outline_features(survey).tight_bends;
    mark_crease_bends(survey, bends);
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

// Without its free vertices, a mesh's triangles reach from each crease to the next.
void shrink_between_creases(const IntrinsicMesh& survey, double least_size, std::vector<double>& sizes) {
  const std::vector<bool> on_crease = crease_vertices(survey);
  if (std::ranges::count(on_crease, true) == 0) return;
  const std::vector<bool> border = border_vertices(survey);
  std::vector<double> spacings(sizes.size());
  for (int v = 0; v < sizes.size(); ++v) spacings[v] = on_crease[v] || border[v] ? 0 : sizes[v] / survey.sizes[v];
  const Decimation trial = decimate(survey, spacings);
  const IntrinsicMesh& mesh = trial.mesh;
  // Round a corner the next crease is close too, but its edges do not run alongside.
  std::vector<std::vector<Vec3>> tangents(mesh.points.size());
  const auto tangent = [&](int h) { return Vec3(edge_vector(mesh, h).normalized()); };
  for (int h = 0; h < mesh.twins.size(); ++h)
    if (mesh.is_feature(h)) tangents[tail(mesh, h)].push_back(tangent(h));
  const auto is_opposite = [&](int h) {
    return std::max(mesh.angle(h), mesh.angle(next_half_edge(h))) < widest_base_angle &&
           std::ranges::any_of(tangents[mesh.apex(h)], [&](const Vec3& other) {
             return std::abs(other.dot(tangent(h))) > std::cos(parallel_angle);
           });
  };
  for (int h = 0; h < mesh.twins.size(); ++h) {
    const int facing = previous_half_edge(h), apex = trial.sources[tail(mesh, facing)];
    if (mesh.creases[h] == 0 || spacings[apex] > 0 || mesh.is_feature(facing) || mesh.is_feature(next_half_edge(h)))
      continue;
    const double width = 2 * mesh.area(h / 3) / mesh.lengths[h];
    if (!is_opposite(h)) continue;
    for (const int vertex : mesh.triangles[h / 3]) {
      double& size = sizes[trial.sources[vertex]];
      size = std::min(size, std::max(least_size, width / narrowest_strip));
    }
  }
}

// A trial simplification shows where the topology keeps nodes closer together than the sizes ask.
void shrink_to_topology(IntrinsicMesh survey, std::vector<double>& sizes) {
  survey.sizes = sizes;
  std::vector<double> spacings;
  for (const int quads : find_outline_features(survey).corner_quads) spacings.push_back(quads > 0 ? 0 : node_spacing);
  const Decimation trial = decimate(std::move(survey), spacings);
  const std::vector<bool> on_crease = crease_vertices(trial.mesh);
  for (int h = 0; h < trial.mesh.twins.size(); ++h) {
    if (trial.mesh.span(h) > pinched_span ||
        (on_crease[tail(trial.mesh, h)] && on_crease[head(trial.mesh, h)] && trial.mesh.creases[h] == 0))
      continue;
    for (const int end : {tail(trial.mesh, h), head(trial.mesh, h)}) {
      double& size = sizes[trial.sources[end]];
      size = std::min(size, trial.mesh.lengths[h] / node_spacing);
    }
  }
}

SizedMesh resized(HalfEdgeMesh fine, const Decimation& coarse, const std::vector<double>& sizes, CreaseMap creases) {
  SizedMesh sized{std::move(fine), coarse.spread(sizes), std::move(creases)};
  split_long_edges(sized.mesh, sized.sizes, max_edge, sized.creases);
  return sized;
}

}  // namespace

SizedMesh choose_patch_sizes(const HalfEdgeMesh& input, const LayoutOptions& options, CreaseMap creases) {
  const double spacing = std::sqrt(surface_area(input) / survey_cells);
  const double tolerance = options.tolerance > 0 ? options.tolerance : resolved_detail(diagonal(input));
  SizedMesh sized{input, std::vector(input.points.size(), spacing)};
  split_long_edges(sized.mesh, sized.sizes, longest_survey_edge, creases);
  const Decimation survey =
      decimate(make_intrinsic(sized.mesh, sized.sizes, creases), std::vector(sized.sizes.size(), 1.0));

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
  shrink_between_creases(survey.mesh, smallest_strip_size * tolerance, sizes);
  shrink_to_topology(survey.mesh, sizes);
  sizes = field.graded(sizes, steep_grading);

  return resized(std::move(sized.mesh), survey, sizes, std::move(creases));
}

SizedMesh shrink_patch_sizes(HalfEdgeMesh fine, const Decimation& coarse, const std::vector<int>& vertices,
                             double scale, CreaseMap creases) {
  std::vector<double> sizes = coarse.mesh.sizes;
  for (double& size : sizes) size *= scale;
  for (const int vertex : vertices) sizes[vertex] *= strain_shrink;
  return resized(std::move(fine), coarse, SizeField(coarse.mesh).graded(sizes, steep_grading), std::move(creases));
}

}  // namespace nurbify
