// Measures of a mesh that take its connectivity.
#pragma once

#include "mesh/half_edge_mesh.h"

namespace nurbify {

/// The angle between the normals of the two triangles on an inner half-edge.
inline double bend_at(const HalfEdgeMesh& mesh, int half_edge) {
  return angle_between(area_vector(mesh, mesh.triangles[half_edge / 3]),
                       area_vector(mesh, mesh.triangles[mesh.twins[half_edge] / 3]));
}

/// Of the half-edge's triangle, with that as its base.
inline double height_over(const HalfEdgeMesh& mesh, int half_edge) {
  return 2 * area_vector(mesh, mesh.triangles[half_edge / 3]).norm() / edge_length(mesh, half_edge);
}

/// The angle of the half-edge's triangle at its tail.
inline double angle_at_tail(const HalfEdgeMesh& mesh, int half_edge) {
  return angle_between(edge_vector(mesh, half_edge), -edge_vector(mesh, previous_half_edge(half_edge)));
}

/// The length of all its borders.
inline double perimeter_of(const HalfEdgeMesh& mesh) {
  double length = 0;
  for (int h = 0; h < mesh.twins.size(); ++h) length += mesh.twins[h] < 0 ? edge_length(mesh, h) : 0;
  return length;
}

}  // namespace nurbify
