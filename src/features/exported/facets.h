// A mesh as flat polygons. A CAD program cuts a plane into triangles as it likes, but not a curved face.
#pragma once

#include <vector>

#include "mesh/half_edge_mesh.h"
#include "nurbify/exact.h"

namespace nurbify {

struct Facet {
  std::vector<int> triangles, vertices;
  std::vector<int> border;  ///< its half-edges that have another facet on the other side
  Vec3 normal;
  double area = 0;
};

/// The mesh must outlive it.
struct Facets {
  const HalfEdgeMesh& mesh;
  std::vector<Facet> list;
  std::vector<int> of_triangle;  ///< -1 for one that was left out

  const Facet& operator[](int facet) const { return list[facet]; }
  int size() const { return static_cast<int>(list.size()); }
  int across(int half_edge) const { return of_triangle[mesh.twins[half_edge] / 3]; }

  std::vector<Vec3> points_of(int facet) const;
  /// The least-squares one.
  ExactSurface plane_of(int facet) const;
};

/// Joins neighbouring triangles that lie in one plane to within `noise`. If `chosen` is not empty, only those that it
/// marks are used.
Facets find_facets(const HalfEdgeMesh& mesh, double noise, const std::vector<char>& chosen = {});

}  // namespace nurbify
