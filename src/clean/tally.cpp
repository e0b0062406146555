#include "clean/tally.h"

#include "core/words.h"

namespace nurbify {

void Tally::add(const Tally& other) {
  for (int item = 0; item < item_count; ++item) counts_[item] += other.counts_[item];
}

std::vector<std::string> Tally::sentences() const {
  std::vector<std::string> list;
  const auto say = [&](Item item, const char* verb, const char* one, const char* many = "", const char* rest = "") {
    if (counts_[item] > 0) list.push_back(std::string(verb) + ' ' + counted(counts_[item], one, many) + rest);
  };
  say(unused_vertices, "dropped", "unused vertex", "unused vertices");
  say(welded_vertices, "welded", "vertex", "vertices");
  say(t_junctions, "closed", "T-junction");
  say(degenerate_triangles, "removed", "degenerate triangle");
  say(duplicate_triangles, "removed", "duplicate triangle");
  say(turned_triangles, "turned", "triangle", "", " to face as the rest do");
  say(split_vertices, "split", "non-manifold vertex", "non-manifold vertices");
  say(tangled_triangles, "removed", "triangle", "", " at one-sided or non-manifold edges");
  say(outliers, "left out", "outlier");
  say(denoised_points, "denoised", "point");
  say(meshed_points, "built a mesh of", "vertex", "vertices", " on the points");
  say(unmeshed_points, "left out", "point", "", " apart from that mesh");
  say(fragments, "dropped", "tiny loose fragment");
  say(flakes, "dropped", "flake", "", " of a wall that is thinner than the spacing");
  say(handles, "removed", "tiny handle");
  say(crossings, "removed", "small self-intersection");
  say(smoothed_over_vertices, "smoothed over", "vertex", "vertices", " on spikes or flaps that made the surface fold");
  say(frayed_borders, "closed the narrow notches of", "frayed border");
  say(edge_vertices, "added", "vertex", "vertices", " on sharp edges that lay between the points");
  say(smoothed_outlines, "smoothed", "outline");
  say(grown_holes, "filled", "hole", "", " by an advancing front");
  say(spanned_holes, "filled", "hole", "", " by a faired membrane, where the advancing front did not close");
  say(covered_holes, "filled", "hole", "", " by running the surface across");
  return list;
}

}  // namespace nurbify
