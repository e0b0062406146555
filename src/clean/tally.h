// What cleaning has done to a scan.
#pragma once

#include <array>
#include <string>
#include <vector>

namespace nurbify {

class Tally {
 public:
  enum Item {
    unused_vertices,
    welded_vertices,
    t_junctions,
    degenerate_triangles,
    duplicate_triangles,
    turned_triangles,
    split_vertices,
    tangled_triangles,
    outliers,
    denoised_points,
    meshed_points,
    unmeshed_points,
    fragments,
    flakes,
    handles,
    crossings,
    smoothed_over_vertices,
    frayed_borders,
    edge_vertices,
    smoothed_outlines,
    grown_holes,
    spanned_holes,
    covered_holes,
    item_count
  };

  void add(Item item, std::size_t count = 1) { counts_[item] += count; }
  void add(const Tally& other);
  std::size_t operator[](Item item) const { return counts_[item]; }
  bool empty() const { return counts_ == Tally().counts_; }

  /// One for each item that occurred.
  std::vector<std::string> sentences() const;

 private:
  std::array<std::size_t, item_count> counts_{};
};

}  // namespace nurbify
