// Directions of faces that must have the same breakpoints: along a row of a merged face, or across a mirror.
#pragma once

#include "fit/spline_space.h"

namespace nurbify {

struct TiedAxis {
  int face, direction;
  bool reversed = false;

  double image_of(double t) const { return reversed ? 1 - t : t; }
  bool operator==(const TiedAxis&) const = default;
};

class KnotTies {
 public:
  /// A direction may be tied to itself in reverse.
  void tie(int face, int direction, const TiedAxis& other);

  /// All that share the breakpoints of this direction, itself first.
  std::vector<TiedAxis> group_of(int face, int direction) const;

  /// Without the breakpoints that only some members of a group have.
  std::vector<Breaks> shared(const std::vector<Breaks>& breaks) const;

 private:
  std::vector<std::array<std::vector<TiedAxis>, 2>> links_;
};

}  // namespace nurbify
