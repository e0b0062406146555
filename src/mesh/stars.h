#pragma once

#include <numeric>
#include <span>

#include "mesh/mesh.h"

namespace nurbify {

/// The half-edges that leave each vertex of a mesh, as it was when this was made.
class Stars {
 public:
  explicit Stars(const Scan& mesh) : first_(mesh.points.size() + 2), half_edges_(3 * mesh.triangles.size()) {
    for (int h = 0; h < half_edges_.size(); ++h) ++first_[tail(mesh, h) + 2];
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    for (int h = 0; h < half_edges_.size(); ++h) half_edges_[first_[tail(mesh, h) + 1]++] = h;
  }

  std::span<const int> operator[](int vertex) const {
    return std::span(half_edges_).subspan(first_[vertex], first_[vertex + 1] - first_[vertex]);
  }

 private:
  std::vector<int> first_, half_edges_;
};

inline double longest_edge(const Scan& mesh, int triangle) {
  return std::max(
      {edge_length(mesh, 3 * triangle), edge_length(mesh, 3 * triangle + 1), edge_length(mesh, 3 * triangle + 2)});
}

}  // namespace nurbify
