// Geodesic distances by fast marching, on a mesh whose edges can be split.
#pragma once

#include <functional>
#include <vector>

#include "layout/intrinsic/intrinsic_mesh.h"

namespace nurbify {

class FastMarching {
 public:
  explicit FastMarching(IntrinsicMesh mesh);

  const IntrinsicMesh& mesh() const { return mesh_; }

  /// As HalfEdgeMesh::split_edge(), with the lengths that keep the surface as it is.
  int split(int half_edge);

  /// The cost of a unit of length at a vertex; infinite where the front may not pass.
  using Slowness = std::function<double(int vertex)>;

  /// Spreads a front from the sources until it reaches `goal`, or all that it can if that is -1.
  /// Returns the vertices reached, the nearest first.
  const std::vector<int>& march(const std::vector<int>& sources, const Slowness& slowness, int goal = -1);

  /// In the last march; infinite for a vertex that it did not reach.
  double distance(int vertex) const { return done_[vertex] ? distances_[vertex] : HUGE_VAL; }

  /// The edge path that runs most steeply down the last march's distances, from a vertex that it reached to a source.
  std::vector<int> trace_back(int vertex) const;

 private:
  IntrinsicMesh mesh_;
  std::vector<double> distances_;
  std::vector<char> done_;
  std::vector<int> touched_, reached_;
};

}  // namespace nurbify
