// The layout method that works on any manifold mesh: simplify it down to the nodes while carrying the map, pair the
// triangles, and improve the quads by local moves. Every step keeps the topology, and none depends on the advice of the
// lattice being good. Only the sampled map can turn out invalid, where quads are too coarse for the shape, so a
// failed attempt is followed by a finer one.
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
constexpr int most_attempts = 6;
constexpr double growth_per_attempt = 1.5;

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

}  // namespace

QuadLayout simplify_layout(const Scan& mesh, const LayoutOptions& options, const Progress& progress) {
  if (!(surface_area(mesh) > 1e-12 * square(diagonal(mesh)))) throw ModelError("the mesh has no area");
  LayoutOptions attempt = options;
  for (int attempts = 1;; ++attempts, ++attempt.seed) {
    const WorkingMesh working = make_working_mesh(mesh, attempt, progress);
    QuadLayout layout = finish_layout(working, draft_layout(working, attempt.seed, progress), progress);
    const std::optional<std::string> fault = validate_layout(layout);
    if (!fault) return layout;
    if (attempts == most_attempts) throw ModelError(fmt::format("no valid patch layout was found: {}", *fault));
    if (attempts == 1) continue;
    attempt.density *= growth_per_attempt;
    attempt.patches = static_cast<int>(std::ceil(attempt.patches * growth_per_attempt));
  }
}

}  // namespace nurbify
