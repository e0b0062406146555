// Only the sampled map can turn out invalid, where quads are too coarse for the shape, so the next attempt makes them
// smaller in those places, or does without the rounded creases there.
#include "layout/attempts.h"

#include <fmt/core.h>

#include "layout/quads/atlas.h"

namespace nurbify {
namespace {

constexpr int most_attempts_for_count = 3, most_attempts_with_creases = 3;
constexpr int most_quads = 6000;      // beyond which no further attempt is made
constexpr int harmless_strained = 8;  // vertices of the working mesh
constexpr double blind_shrink = 0.8;  // of all sizes, after a fault that has no place
constexpr double vertices_per_patch = 25, greatest_resolution = 2.2;
constexpr double count_slack = 0.15;

double patch_count(const SizedMesh& sized) {
  double count = 0;
  for (const Triangle& triangle : sized.mesh.triangles)
    count += area_vector(sized.mesh, triangle).norm() / square(sized.sizes[triangle[0]]);
  return count;
}

// Adds the flipped triangles of the quad that folds most, and of all that fold too much.
void add_folds(const QuadLayout& layout, std::vector<Vec3>& points) {
  const Atlas atlas(layout.quads, layout.seams);
  const std::vector<double> folds = find_folds(layout, atlas).of_quad;
  const double serious = std::min(std::ranges::max(folds), most_folded_of_quad);
  for (const Triangle& triangle : layout.mesh.triangles)
    if (folds[layout.places[triangle[0]].face] >= serious && atlas.image_area(triangle, layout.places) < 0)
      points.push_back(layout.mesh.points[triangle[0]]);
}

QuadLayout valid_layout(const Scan& mesh, CreaseMap creases, const LayoutOptions& options, const LayoutMethod& method,
                        const Progress& progress) {
  progress.report("choosing the size of patches");
  SizedMesh sized = choose_patch_sizes(mesh, options, creases);
  LayoutOptions troubled = options;
  std::optional<QuadLayout> valid;
  std::size_t valid_strained = 0;
  for (int attempt = 1;; ++attempt) {
    progress.report("simplifying the mesh");
    const double resolution = std::clamp(std::sqrt(method.wanted_vertices / (vertices_per_patch * patch_count(sized))),
                                         1.0, greatest_resolution);
    WorkingMesh working = make_working_mesh(std::move(sized), resolution);
    auto [layout, strained] = method.attempt(working, options.patches, options.seed + attempt);
    const std::optional<std::string> fault = validate_layout(layout);
    const bool last = attempt == method.most_attempts || (!creases.empty() && attempt == most_attempts_with_creases) ||
                      layout.quads > most_quads;
    if (fault) {
      add_folds(layout, troubled.trouble);
    } else {
      // Spikes look the same at every scale, and are not worth chasing.
      if (valid && strained.size() > valid_strained) return *std::move(valid);
      valid = std::move(layout);
      valid_strained = strained.size();
    }

    if (valid && (last || valid_strained <= harmless_strained || options.patches > 0 ||
                  attempt >= method.most_attempts_for_quality))
      return *std::move(valid);
    if (last) throw ModelError(fmt::format("no valid patch layout was found: {}", fault.value_or("")));
    if (fault && !creases.empty()) {
      if (CreaseMap fewer = find_creases(mesh, troubled); fewer != creases) {
        creases = std::move(fewer);
        sized = choose_patch_sizes(mesh, options, creases);
        continue;
      }
    }
    sized = shrink_patch_sizes(std::move(working.fine), working.coarse, strained, strained.empty() ? blind_shrink : 1,
                               std::move(working.creases));
  }
}

}  // namespace

QuadLayout attempt_layouts(const Scan& mesh, const LayoutOptions& options, const LayoutMethod& method,
                           const Progress& progress) {
  if (!(surface_area(mesh) > 1e-12 * square(diagonal(mesh)))) throw ModelError("the mesh has no area");
  progress.report("finding sharp edges");
  const CreaseMap creases = find_creases(mesh, options);
  if (!options.crease_angle && are_ragged(mesh, creases)) throw RaggedCreases();
  QuadLayout best = valid_layout(mesh, creases, options, method, progress);
  if (options.patches <= 0) return best;

  const auto miss = [&](const QuadLayout& layout) { return std::abs(layout.quads - options.patches); };
  LayoutOptions corrected = options;
  double quads = best.quads;
  for (int attempt = 1; attempt < most_attempts_for_count && miss(best) > count_slack * options.patches; ++attempt) {
    corrected.patches = static_cast<int>(std::ceil(options.patches / quads * corrected.patches));
    ++corrected.seed;
    try {
      QuadLayout layout = valid_layout(mesh, creases, corrected, method, progress);
      quads = layout.quads;
      if (miss(layout) < miss(best)) best = std::move(layout);
    } catch (const ModelError&) {
      break;  // the shape does not allow that few
    }
  }
  return best;
}

}  // namespace nurbify
