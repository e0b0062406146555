// Which points of a surface's (u, v) plane belong to a trimmed face.
#pragma once

#include <vector>

#include "brep/brep.h"

namespace nurbify {

class TrimRegion {
 public:
  /// Keeps no reference to the face.
  explicit TrimRegion(const Face& face) : TrimRegion(face.surface, face.loops) {}
  explicit TrimRegion(const Brep::Face& face);

  /// A periodic u may lie in any period. A point within a millionth of the domain's size of a loop may go either way.
  bool contains(const Vec2& uv) const;

 private:
  struct Segment {
    Vec2 left, right;
  };

  TrimRegion(const Surface& surface, const std::vector<TrimLoop>& loops);

  int slab_of(double u) const;
  double wrapped(double u) const;

  Box2 domain_;
  double period_;
  std::vector<int> slab_starts_;   ///< empty for an untrimmed face
  std::vector<Segment> segments_;  ///< slab by slab: a segment stands in each that it meets
};

}  // namespace nurbify
