// Which points of a surface's (u, v) plane belong to a trimmed face.
#pragma once

#include <vector>

#include "brep/brep.h"

namespace nurbify {

class TrimRegion {
 public:
  static constexpr double finest = 5e-7;  ///< accuracy, as a share of the domain's size

  /// Keeps no reference to the face.
  explicit TrimRegion(const Face& face) : TrimRegion(face.surface, face.loops, finest) {}
  explicit TrimRegion(const Brep::Face& face, double accuracy = finest);

  /// A periodic u may lie in any period. A point within twice the accuracy of a loop may go either way.
  bool contains(const Vec2& uv) const;

 private:
  struct Segment {
    Vec2 left, right;
  };

  TrimRegion(const Surface& surface, const std::vector<TrimLoop>& loops, double accuracy);

  int slab_of(double u) const;
  double wrapped(double u) const;

  Box2 domain_;
  double period_;
  std::vector<int> slab_starts_;   ///< empty for an untrimmed face
  std::vector<Segment> segments_;  ///< slab by slab: a segment stands in each that it meets
};

}  // namespace nurbify
