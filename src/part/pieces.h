// The borders between regions, divided into pieces that are each one edge.
#pragma once

#include <functional>

#include "features/chains.h"
#include "part/course.h"
#include "part/edge_curves.h"
#include "part/labelled_mesh.h"

namespace nurbify {

struct Piece {
  LabelChain chain;
  EdgeGuide guide;                 ///< it points to the surfaces of the labelled mesh
  std::optional<EdgeCurve> curve;  ///< if a line or a conic will do
  Course course = Course::traced;
};

/// Of all the borders between regions, and of the mesh's own.
std::vector<Piece> find_pieces(const LabelledMesh& labelled);

/// Cuts the chain at each vertex that `kinks` marks, which has an entry for all but the last.
std::vector<Piece> pieces_between(LabelChain chain, std::vector<char> kinks,
                                  const std::function<Piece(LabelChain)>& piece_from);

/// A piece that the mesh does not show, straight from one place to another.
Piece piece_between(const LabelledMesh& labelled, int left, int right, const Vec3& from, const Vec3& to);

/// Whether the point is the apex of a cone, or where a torus meets its axis.
bool is_apex(const LabelledMesh& labelled, const ExactSurface& surface, const Vec3& point);

}  // namespace nurbify
