// The terms of a flattening's energy, one for each triangle. It is no half-edge mesh: nothing here needs a neighbour,
// and each triangle has a shape of its own, which need not agree with the next one's along their edge.
#pragma once

#include <array>
#include <vector>

#include "core/sparse.h"
#include "nurbify/scan.h"

namespace nurbify {

struct FlatTriangle {
  Triangle vertices;
  std::array<Vec2, 3> corners;  ///< its true shape, anticlockwise, and never degenerate
  std::array<int, 3> turns{};   ///< on a tube, the periods to add to each vertex's x so that the three lie together
  double importance = 1;        ///< small for a triangle that only spans a hole
};

struct FlatMesh {
  int vertices = 0;
  std::vector<FlatTriangle> triangles;
  double period = 0;
  std::vector<char> pinned;  ///< empty, or for each vertex whether it must stay
};

/// One row for each vertex.
using FlatPoints = Eigen::Matrix<double, Eigen::Dynamic, 2, Eigen::RowMajor>;

inline Vec2 flat_corner(const FlatMesh& mesh, const FlatPoints& points, const FlatTriangle& triangle, int corner) {
  return points.row(triangle.vertices[corner]).transpose() + Vec2(triangle.turns[corner] * mesh.period, 0);
}

/// Scales x, with the period, and y, so that each is a true length on average.
void rescale_axes(FlatMesh& mesh, FlatPoints& points);

/// Moves the vertices of a one-to-one map, its border too unless that is pinned, until lengths are kept as well as they
/// can be. No triangle turns over.
void even_out_stretch(const FlatMesh& mesh, FlatPoints& points);

/// The factor by which the map stretches or shrinks lengths, in all but the worst 2% of the area.
double stretch_of(const FlatMesh& mesh, const FlatPoints& points);

}  // namespace nurbify
