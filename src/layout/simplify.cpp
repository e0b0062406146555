// The layout method that works on any manifold mesh: simplify it down to the nodes while carrying the map, pair the
// triangles, and improve the quads by local moves. Every step keeps the topology, and none depends on the advice of the
// lattice being good.
#include "layout/lattice.h"
#include "layout/layout.h"
#include "layout/quads/pairing.h"
#include "layout/quads/quad_moves.h"
#include "layout/quads/relax.h"
#include "layout/size_rounds.h"

namespace nurbify {
namespace {

// The room that a vertex needs to become a node, in patch sides.
constexpr double lattice_spacing = 0.5, gap_spacing = 0.85;
constexpr int most_rounds = 10, most_rounds_for_quality = 3;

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

Outcome<QuadLayout> simplify_layout(const HalfEdgeMesh& mesh, const LayoutOptions& options, const Progress& progress) {
  const auto lay_out = [&](const WorkingMesh& working, int, unsigned seed) {
    DraftLayout draft = draft_layout(working, seed, progress);
    RoughLayout result{finish_layout(working, draft, progress)};
    result.strained = strained_vertices(working, draft, result.layout);
    return result;
  };
  return adapt_layout(mesh, options, {lay_out, most_rounds, most_rounds_for_quality}, progress);
}

}  // namespace nurbify
