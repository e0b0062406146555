// What makes a corner, on a border and on a crease alike.
#pragma once

#include <algorithm>

#include "core/geometry.h"

namespace nurbify {

/// A corner turns about as much between short chords as between long ones. An arc turns in proportion to the chords.
inline bool turns_at_one_point(double near, double far) { return near / far > 0.7; }

/// Both turns are in radians, with the same sign convention. A node gains a quad or loses one at 45 degrees, and a
/// corner must be clear of that.
inline bool is_corner_turn(double near, double far) {
  return std::min(std::abs(near), std::abs(far)) > radians(50) && turns_at_one_point(near, far);
}

}  // namespace nurbify
