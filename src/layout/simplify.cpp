// The layout method that works on any manifold mesh: simplify it down to the nodes while carrying the map, pair the
// triangles, and improve the quads by local moves. Every step keeps the topology, and none depends on the advice of the
// lattice being good. Only the sampled map can turn out invalid, where quads are too coarse for the shape, so the
// next attempt makes them smaller in those places.
#include <fmt/core.h>

#include "layout/lattice.h"
#include "layout/layout.h"
#include "layout/pairing.h"
#include "layout/quad_moves.h"
#include "layout/relax.h"

namespace nurbify {
namespace {

// The room that a vertex needs to become a node, in patch sides.
constexpr double lattice_spacing = 0.5, gap_spacing = 0.85;
constexpr int most_attempts = 10, most_attempts_for_quality = 3, most_attempts_for_count = 3;
constexpr int most_quads = 6000;      // beyond which no further attempt is made
constexpr int harmless_strained = 8;  // vertices of the working mesh
constexpr double blind_shrink = 0.8;  // of all sizes, after a fault that has no place
constexpr double count_slack = 0.15;

DraftLayout draft_layout(const WorkingMesh& working, unsigned seed, const Progress& progress) {
  progress.report("placing the nodes");
  const std::vector<bool> on_lattice = lattice_vertices(working, seed);
  std::vector<double> spacings(on_lattice.size());
  for (int v = 0; v < spacings.size(); ++v)
    spacings[v] = working.corner_quads[v] > 0 ? 0 : on_lattice[v] ? lattice_spacing : gap_spacing;
  DraftLayout draft = pair_triangles(decimate(working.coarse.mesh, spacings));
  improve_quads(working, draft, progress);
  return draft;
}

QuadLayout valid_layout(const Scan& mesh, const LayoutOptions& options, const Progress& progress) {
  progress.report("choosing the size of patches");
  SizedMesh sized = choose_patch_sizes(mesh, options);
  std::optional<QuadLayout> valid;
  std::size_t valid_strained = 0;
  for (int attempt = 1;; ++attempt) {
    progress.report("simplifying the mesh");
    WorkingMesh working = make_working_mesh(std::move(sized));
    DraftLayout draft = draft_layout(working, options.seed + attempt, progress);
    QuadLayout layout = finish_layout(working, draft, progress);
    const std::optional<std::string> fault = validate_layout(layout);
    const std::vector<int> strained = strained_vertices(working, draft, layout);
    if (!fault) {
      // Spikes look the same at every scale, and are not worth chasing.
      if (valid && strained.size() > valid_strained) return *std::move(valid);
      valid = std::move(layout);
      valid_strained = strained.size();
    }

    const bool last = attempt == most_attempts || draft.quads.size() > most_quads;
    if (valid &&
        (last || valid_strained <= harmless_strained || options.patches > 0 || attempt >= most_attempts_for_quality))
      return *std::move(valid);
    if (last) throw ModelError(fmt::format("no valid patch layout was found: {}", fault.value_or("")));
    sized = shrink_patch_sizes(std::move(working.fine), working.coarse, strained, strained.empty() ? blind_shrink : 1);
  }
}

}  // namespace

QuadLayout simplify_layout(const Scan& mesh, const LayoutOptions& options, const Progress& progress) {
  if (!(surface_area(mesh) > 1e-12 * square(diagonal(mesh)))) throw ModelError("the mesh has no area");
  QuadLayout best = valid_layout(mesh, options, progress);
  if (options.patches <= 0) return best;

  const auto miss = [&](const QuadLayout& layout) { return std::abs(layout.quads - options.patches); };
  LayoutOptions corrected = options;
  double quads = best.quads;
  for (int attempt = 1; attempt < most_attempts_for_count && miss(best) > count_slack * options.patches; ++attempt) {
    corrected.patches = static_cast<int>(std::ceil(options.patches / quads * corrected.patches));
    ++corrected.seed;
    try {
      QuadLayout layout = valid_layout(mesh, corrected, progress);
      quads = layout.quads;
      if (miss(layout) < miss(best)) best = std::move(layout);
    } catch (const ModelError&) {
      break;  // the shape does not allow that few
    }
  }
  return best;
}

}  // namespace nurbify
