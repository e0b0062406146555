// The borders between the labels of a mesh's triangles.
#pragma once

#include <vector>

#include "mesh/half_edge_mesh.h"

namespace nurbify {

/// Edges with the same two labels, from one corner to the next, or all the way round.
struct LabelChain {
  std::vector<int> vertices;  ///< the last is the first again if it closes
  int left, right;            ///< the right one is -1 on the mesh's border
  bool has_corner = true;     ///< if not, it closes and meets no other
};

std::vector<LabelChain> find_label_chains(const HalfEdgeMesh& mesh, const std::vector<int>& labels);

/// A scan's borders zigzag along its triangles. This keeps the ends, and gives points about `blur` / 2 apart on the
/// mean course between them. With no blur, as for an export, they stay as they are.
std::vector<Vec3> smooth_course(std::vector<Vec3> points, double blur);

}  // namespace nurbify
