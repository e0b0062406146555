// Points of faces on [0, 1]^2, and how they are seen from a side or from across a seam.
#pragma once

#include <array>
#include <vector>

#include "nurbify/model.h"

namespace nurbify {

/// A point of a model or of a quad layout.
struct Place {
  int face = -1;
  Vec2 uv = Vec2::Zero();
};

/// (t, s): the share t of the way along the side, anticlockwise, and the distance s inward from it.
inline Vec2 to_side_frame(int side, const Vec2& uv) {
  switch (side) {
    case 0:
      return uv;
    case 1:
      return {uv.y(), 1 - uv.x()};
    case 2:
      return {1 - uv.x(), 1 - uv.y()};
    default:
      return {1 - uv.y(), uv.x()};
  }
}

inline Vec2 from_side_frame(int side, const Vec2& ts) { return to_side_frame((4 - side) % 4, ts); }

/// The directions in (u, v) along a side and inward from it.
inline Vec2 along_side(int side) { return from_side_frame(side, {1, 0}) - from_side_frame(side, {0, 0}); }
inline Vec2 inward_from_side(int side) { return along_side((side + 1) % 4); }

/// The coordinates of a point in the square that is joined to `side` by its own side `other`, the two laid flat.
inline Vec2 across_seam(int side, int other, const Vec2& uv) {
  const Vec2 ts = to_side_frame(side, uv);
  return from_side_frame(other, {1 - ts.x(), -ts.y()});
}

/// For each side of each face, the side that it is joined to; `face` is -1 on a border.
using Adjacency = std::vector<std::array<FaceSide, 4>>;

inline Adjacency adjacency_of(std::size_t faces, const std::vector<Seam>& seams) {
  Adjacency across(faces);
  for (const Seam& seam : seams) {
    across[seam.a.face][seam.a.side] = seam.b;
    across[seam.b.face][seam.b.side] = seam.a;
  }
  return across;
}

}  // namespace nurbify
