// The checks that a layout of any method must pass: first of its seams and nodes, then of its map.
#include <fmt/format.h>

#include <utility>

#include "layout/layout.h"
#include "layout/quads/atlas.h"
#include "mesh/topology.h"

namespace nurbify {
namespace {

constexpr int fewest_vertices = 4;  // in a quad
constexpr double most_folded_of_mesh = 0.01;

using Fault = std::optional<std::string>;

Fault seam_fault(const QuadLayout& layout) {
  std::vector<std::array<bool, 4>> joined(layout.quads);
  for (const Seam& seam : layout.seams) {
    if (seam.a.face == seam.b.face) return "a quad is joined to itself";
    for (const auto& [face, side] : {seam.a, seam.b}) {
      if (face < 0 || face >= layout.quads || side < 0 || side > 3) return "a seam names a side that does not exist";
      if (std::exchange(joined[face][side], true)) return "a side is in two seams";
    }
  }
  return std::nullopt;
}

Fault node_fault(const QuadLayout& layout, const Atlas& atlas) {
  for (const Star& star : atlas.stars())
    if (!star.border && star.valence() < 3) return "an inner node has fewer than three quads";
  for (const auto& [a, b, c, d] : atlas.quads())
    if (a == b || a == c || a == d || b == c || b == d || c == d) return "a quad meets one node twice";
  const int euler = static_cast<int>(atlas.stars().size() + layout.seams.size()) - 3 * layout.quads;
  if (const int wanted = euler_number(layout.mesh); euler != wanted)
    return fmt::format("its Euler number is {}, and the mesh's is {}", euler, wanted);
  return std::nullopt;
}

Fault place_fault(const QuadLayout& layout, const Atlas& atlas) {
  if (layout.places.size() != layout.mesh.points.size()) return "not every vertex has a place";
  const std::vector<bool> border = border_vertices(layout.mesh);
  std::vector<int> residents(layout.quads);
  for (int v = 0; v < layout.places.size(); ++v) {
    const auto& [quad, uv] = layout.places[v];
    if (quad < 0 || quad >= layout.quads || !(uv.array() >= 0 && uv.array() <= 1).all())
      return "a vertex lies outside the quads";
    ++residents[quad];
    bool on_outline = false;
    for (int side = 0; side < 4 && border[v]; ++side)
      on_outline |= atlas.adjacency()[quad][side].face < 0 && to_side_frame(side, uv).y() < 1e-9;
    if (border[v] && !on_outline) return "a border vertex lies off the layout's border";
  }
  if (*std::min_element(residents.begin(), residents.end()) < fewest_vertices) return "a quad is almost empty";
  return std::nullopt;
}

Fault fold_fault(const QuadLayout& layout, const Atlas& atlas) {
  const Folds folds = find_folds(layout, atlas);
  if (std::ranges::max(folds.of_quad) > most_folded_of_quad) return "the map folds in a quad";
  if (folds.of_mesh > most_folded_of_mesh)
    return fmt::format("the map folds over {:.1f}% of the mesh's area", 100 * folds.of_mesh);
  return std::nullopt;
}

}  // namespace

std::optional<std::string> validate_layout(const QuadLayout& layout) {
  if (layout.quads <= 0) return "it has no quads";
  if (Fault fault = seam_fault(layout)) return fault;
  const Atlas atlas(layout.quads, layout.seams);
  if (Fault fault = node_fault(layout, atlas)) return fault;
  if (Fault fault = place_fault(layout, atlas)) return fault;
  return fold_fault(layout, atlas);
}

}  // namespace nurbify
