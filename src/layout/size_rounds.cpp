// Only the sampled map can turn out invalid, where quads are too coarse for the shape, so the next round makes them
// smaller in those places, or does without the rounded creases there.
#include "layout/size_rounds.h"

#include <fmt/format.h>

#include "core/budget.h"
#include "layout/creases/creases.h"
#include "layout/quads/atlas.h"
#include "mesh/topology.h"

namespace nurbify {
namespace {

// With creases it is better to give up soon: the plan has a layout without them.
constexpr int most_rounds_for_count = 3, most_rounds_with_creases = 3;
constexpr int harmless_strained = 8;  // vertices of the working mesh
constexpr double blind_shrink = 0.8;  // of all sizes, after a fault that has no place
constexpr double vertices_per_patch = 25, greatest_resolution = 2.2;
constexpr double count_slack = 0.15;  // of --patches: the count is too erratic to be steered more closely
constexpr double patches_per_handle = 6;
constexpr double patches_on_credit = 800;  // of a layout, which is begun however little is left of the budget

double patch_count(const SizedMesh& sized) {
  double count = 0;
  for (const Triangle& triangle : sized.mesh.triangles)
    count += area_vector(sized.mesh, triangle).norm() / square(sized.sizes[triangle[0]]);
  return count;
}

std::optional<Failure> why_too_costly(double patches, Budget& budget) {
  if (patches <= patches_on_credit || budget.affords(Work::network_patch, patches)) return std::nullopt;
  return Failure{fmt::format("it would need {:.0f} patches or more, which is over the budget", patches)};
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

Outcome<QuadLayout> valid_layout(const HalfEdgeMesh& mesh, CreaseMap creases, const LayoutOptions& options,
                                 const LayoutMethod& method, const Progress& progress) {
  progress.report("choosing the size of patches");
  SizedMesh sized = choose_patch_sizes(mesh, options, creases);
  Budget& budget = progress.budget();
  LayoutOptions troubled = options;
  std::optional<QuadLayout> valid;
  std::size_t valid_strained = 0;
  for (int round = 1;; ++round) {
    if (const std::optional<Failure> failure = why_too_costly(patch_count(sized), budget)) {
      budget.spend(Work::sized_vertex, static_cast<double>(sized.mesh.points.size()));
      return valid ? Outcome<QuadLayout>(*std::move(valid)) : *failure;
    }
    progress.report("simplifying the mesh");
    const double resolution = std::clamp(std::sqrt(method.wanted_vertices / (vertices_per_patch * patch_count(sized))),
                                         1.0, greatest_resolution);
    WorkingMesh working = make_working_mesh(std::move(sized), resolution, options.is_on_mirror);
    budget.spend(Work::sized_vertex, static_cast<double>(working.fine.points.size()));
    Outcome<RoughLayout> rough = method.lay_out(working, options.patches, options.seed + round);
    if (!rough) return rough.failure();
    auto& [layout, strained] = *rough;
    const std::optional<std::string> fault = validate_layout(layout);
    const bool last = round == method.most_rounds || (!creases.empty() && round == most_rounds_with_creases);
    if (fault) {
      add_folds(layout, troubled.trouble);
    } else {
      // Spikes look the same at every scale, and are not worth chasing.
      if (valid && strained.size() > valid_strained) return *std::move(valid);
      valid = std::move(layout);
      valid_strained = strained.size();
    }

    if (valid && (last || valid_strained <= harmless_strained || options.patches > 0 ||
                  round >= method.most_rounds_for_quality || !budget.allows_improving()))
      return *std::move(valid);
    if (last || !budget.allows_improving()) {
      const auto given = std::ssize(options.trouble);
      return Failure{fmt::format("no valid patch layout was found: {}", fault.value_or("")),
                     {troubled.trouble.begin() + given, troubled.trouble.end()}};
    }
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

Outcome<QuadLayout> adapt_layout(const HalfEdgeMesh& mesh, LayoutOptions options, const LayoutMethod& method,
                                 const Progress& progress) {
  if (!(surface_area(mesh) > 1e-12 * square(diagonal(mesh)))) return Failure{"the mesh has no area"};
  if (const auto failure = why_too_costly(patches_per_handle * handle_count(mesh), progress.budget())) return *failure;
  progress.report("finding sharp edges");
  if (options.creases && !options.sharp_edges) options.sharp_edges = find_sharp_edges(mesh, options);
  const CreaseMap creases = find_creases(mesh, options);
  if (!options.crease_angle && are_ragged(mesh, creases)) return Failure{"the sharp edges are too ragged"};
  Outcome<QuadLayout> best = valid_layout(mesh, creases, options, method, progress);
  if (!best || options.patches <= 0) return best;

  const auto miss = [&](const QuadLayout& layout) { return std::abs(layout.quads - options.patches); };
  LayoutOptions corrected = options;
  double quads = best->quads;
  for (int round = 1; round < most_rounds_for_count; ++round) {
    if (miss(*best) <= count_slack * options.patches || !progress.budget().allows_improving()) break;
    corrected.patches = static_cast<int>(std::ceil(options.patches / quads * corrected.patches));
    ++corrected.seed;
    Outcome<QuadLayout> layout = valid_layout(mesh, creases, corrected, method, progress);
    if (!layout) break;  // the shape does not allow that few
    quads = layout->quads;
    if (miss(*layout) < miss(*best)) best = std::move(layout);
  }
  return best;
}

}  // namespace nurbify
