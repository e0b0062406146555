// Geodesic distances by fast marching, on a mesh whose edges can be split.
#pragma once

#include <functional>
#include <vector>

#include "layout/intrinsic/intrinsic_mesh.h"

namespace nurbify {

class MarchingMesh {
 public:
  explicit MarchingMesh(IntrinsicMesh mesh);

  const IntrinsicMesh& mesh() const { return mesh_; }

  /// The half-edges that leave a vertex, one for each of its triangles, in no order.
  const std::vector<int>& leaving(int vertex) const { return leaving_[vertex]; }

  /// The half-edge from a to b, or -1.
  int find_half_edge(int a, int b) const;

  /// Adds a vertex in the middle of the edge, and returns it. Half-edges of the triangles on that edge change.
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
  std::vector<std::vector<int>> leaving_;
  std::vector<double> distances_;
  std::vector<char> done_;
  std::vector<int> touched_, reached_;
};

}  // namespace nurbify
