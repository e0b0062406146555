// Dividing a network into few rectangles of patches, each of which can be one surface.
#pragma once

#include "fit/nodes.h"

namespace nurbify {

/// Each patch is named by its side that looks toward the rectangle's side 0.
struct Rectangle {
  std::array<int, 2> size{};  ///< in patches, along u and v
  std::vector<FaceSide> patches;

  FaceSide patch(int i, int j) const { return patches[i * size[1] + j]; }
  /// The k-th of the patches' sides that make up one of its own, anticlockwise.
  FaceSide on_side(int side, int k) const;
};

/// The corners at all nodes that no face can run through: all but those of four smoothly joined patches, and those
/// where a border or a crease runs straight on with two patches to a side.
std::vector<Corner> irregular_corners(const std::vector<Seam>& seams, const std::vector<Node>& nodes);

/// No rectangle has a crease inside it or touches itself, and the given corners are corners of rectangles.
std::vector<Rectangle> trace_rectangles(int patches, const std::vector<Seam>& seams,
                                        const std::vector<Corner>& irregular);

/// Those that lie inside a rectangle.
std::vector<Seam> hidden_seams(const std::vector<Seam>& seams, const std::vector<Rectangle>& rectangles);

}  // namespace nurbify
