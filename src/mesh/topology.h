// Borders, handles, orientation and connected bodies.
#pragma once

#include <vector>

#include "mesh/half_edge_mesh.h"

namespace nurbify {

/// Marks the ends of the edges that have one triangle.
std::vector<bool> border_vertices(const HalfEdgeMesh& mesh);

/// The same as a list, ascending.
std::vector<int> list_border_vertices(const HalfEdgeMesh& mesh);

bool is_closed(const HalfEdgeMesh& mesh);

/// The vertices of each border in order, with the mesh on their left. The mesh must be manifold and oriented.
std::vector<std::vector<int>> border_loops(const HalfEdgeMesh& mesh);

/// For each vertex of such a mesh, a half-edge from which an anticlockwise walk round it meets all that leave it.
std::vector<int> first_spokes(const HalfEdgeMesh& mesh);

/// Whether each vertex has one fan of triangles, which all run the same way round.
bool is_oriented_manifold(const HalfEdgeMesh& mesh);

struct MeshFaults {
  int edges = 0;     ///< with more than two triangles, or with both ends at one vertex
  int vertices = 0;  ///< where separate fans of triangles touch
  Vec3 example = Vec3::Zero();

  bool any() const { return edges + vertices > 0; }
};
MeshFaults find_non_manifold(const HalfEdgeMesh& mesh);

/// Turns triangles so that each body agrees with most of its own. False if a body is one-sided, as a Moebius strip is.
bool orient_consistently(HalfEdgeMesh& mesh);

/// V - E + F, for a manifold mesh with no unused vertex.
int euler_number(const HalfEdgeMesh& mesh);

/// The genus of such a mesh, if it is connected and oriented.
int handle_count(const HalfEdgeMesh& mesh);

/// As split_bodies(), each with its connectivity.
std::vector<HalfEdgeMesh> connected_bodies(HalfEdgeMesh mesh);

}  // namespace nurbify
