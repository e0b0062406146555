#include "layout/quads/wedges.h"

namespace nurbify {
namespace {

// What the crease along a side asks of the wedge that starts there; 0 if the side is no crease.
int crease_quads(const DraftLayout& draft, const FaceSide& side) {
  const Quad& quad = draft.quads[side.face];
  const auto found = draft.creases.find({quad[side.side], quad[(side.side + 1) % 4]});
  return found == draft.creases.end() ? 0 : found->second;
}

Wedge start_wedge(const DraftLayout& draft, const Star& star, const FaceSide& first, int outline_quads) {
  if (star.creases.empty() && !star.border) return {first};
  if (star.creases.size() == 1 && !star.border) return {.first = first, .on_feature = true, .corner = true};
  Wedge wedge{.first = first, .on_feature = true};
  if (star.creases.empty()) {
    wedge.corner = outline_quads > 0;
    wedge.ideal = wedge.corner ? outline_quads : straight_quads;
  } else {
    const auto bends = [&](int sector) { return crease_quads(draft, star.sectors[sector]) != straight_quads; };
    wedge.corner = star.border || star.creases.size() > 2 || std::ranges::any_of(star.creases, bends);
    wedge.ideal = std::max(1, crease_quads(draft, first));
  }
  wedge.fewest = std::min(wedge.ideal, 2);
  // Two lone quads would meet along two sides.
  if (!star.border && star.creases.size() == 2 && wedge.fewest == 1 && first == star.sectors[star.creases[1]] &&
      crease_quads(draft, star.sectors[star.creases[0]]) == 1)
    wedge.fewest = 2;
  return wedge;
}

}  // namespace

Wedges find_wedges(const WorkingMesh& working, const DraftLayout& draft, const Atlas& atlas) {
  const std::vector<int> outline_quads = corner_quads_of_nodes(working, atlas, draft.places);
  Wedges wedges{.at = std::vector<std::array<int, 4>>(draft.quads.size())};
  for (int node = 0; node < atlas.stars().size(); ++node) {
    const Star& star = atlas.stars()[node];
    const int start = star.border || star.creases.empty() ? 0 : star.creases[0];
    for (int i = 0; i < star.valence(); ++i) {
      const FaceSide& side = star.sectors[(start + i) % star.valence()];
      if (i == 0 || crease_quads(draft, side) > 0)
        wedges.all.push_back(start_wedge(draft, star, side, outline_quads[node]));
      ++wedges.all.back().valence;
      wedges.at[side.face][side.side] = static_cast<int>(wedges.all.size()) - 1;
    }
  }
  return wedges;
}

}  // namespace nurbify
