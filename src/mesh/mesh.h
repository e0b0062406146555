// What a list of triangles tells without its connectivity: the ends of its half-edges, and its elementary measures.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/disjoint_sets.h"
#include "core/geometry.h"
#include "nurbify/scan.h"

namespace nurbify {

/// Half-edge 3 t + k runs from corner k of triangle t to corner k + 1.
inline int next_half_edge(int half_edge) { return half_edge % 3 == 2 ? half_edge - 2 : half_edge + 1; }
inline int previous_half_edge(int half_edge) { return half_edge % 3 == 0 ? half_edge + 2 : half_edge - 1; }
inline int tail(const Scan& mesh, int half_edge) { return mesh.triangles[half_edge / 3][half_edge % 3]; }
inline int head(const Scan& mesh, int half_edge) { return tail(mesh, next_half_edge(half_edge)); }

inline Vec3 edge_vector(const Scan& mesh, int half_edge) {
  return mesh.points[head(mesh, half_edge)] - mesh.points[tail(mesh, half_edge)];
}

inline double edge_length(const Scan& mesh, int half_edge) { return edge_vector(mesh, half_edge).norm(); }

inline double longest_edge(const Scan& mesh, int triangle) {
  return std::max(
      {edge_length(mesh, 3 * triangle), edge_length(mesh, 3 * triangle + 1), edge_length(mesh, 3 * triangle + 2)});
}

void flip(Scan& mesh);

/// The given triangles with the vertices that they use, both in their old order.
Scan submesh(const Scan& mesh, std::span<const int> triangles);

/// All the triangles, likewise.
Scan without_unused_vertices(const Scan& mesh);

/// The same mesh, numbered so that what is near in space is near in memory. A walk over it is several times quicker.
Scan in_spatial_order(const Scan& mesh);

inline Vec3 centre_of(const Scan& mesh, int triangle) {
  const auto& [a, b, c] = mesh.triangles[triangle];
  return (mesh.points[a] + mesh.points[b] + mesh.points[c]) / 3;
}

/// The connected piece that each vertex is in. One without triangles is a piece by itself.
DisjointSets::Labels bodies_of_vertices(const Scan& mesh);

/// The connected pieces that have triangles, those with the most first. They have no normals.
std::vector<Scan> split_bodies(const Scan& mesh);
std::vector<Scan> split_bodies(const Scan& mesh, const DisjointSets::Labels& body_of);

/// The triangle's normal, as long as its area.
inline Vec3 area_vector(const Scan& mesh, const Triangle& triangle) {
  const Vec3& a = mesh.points[triangle[0]];
  return (mesh.points[triangle[1]] - a).cross(mesh.points[triangle[2]] - a) / 2;
}

double surface_area(const Scan& mesh);

/// Positive if the normals point outward. An open mesh is closed by a cone from the middle of its bounding box.
double signed_volume(const Scan& mesh);

/// Unit normals, weighted by area.
std::vector<Vec3> vertex_normals(const Scan& mesh);

/// Those normals averaged over so many more rings, so that noise does not turn them over.
std::vector<Vec3> broad_normals(const Scan& mesh, int rings);

}  // namespace nurbify
