// The borders of free-form faces, divided into pieces that are each one edge.
#pragma once

#include "part/pieces.h"

namespace nurbify {

/// For a chain with a spline on either side. A piece that is no line or circle gives only the course of its edge.
std::vector<Piece> free_pieces_of(const LabelledMesh& labelled, LabelChain chain);

}  // namespace nurbify
