// The border of an open shell, where no second surface says what the curves are.
#pragma once

#include "part/edge_curves.h"

namespace nurbify {

struct BorderPiece {
  int first, last;                 ///< among the points
  std::optional<EdgeCurve> curve;  ///< a line or a circle; otherwise the piece is smooth, but neither
};

/// Divides the guide's points into the longest runs that are one line or one circle on the surface.
std::vector<BorderPiece> divide_border(const EdgeGuide& guide);

/// Moves the smooth course of a scan's border outward, until it lies `margin` beyond the ragged one.
void enclose(EdgeGuide& guide, const std::vector<Vec3>& ragged, double margin);

}  // namespace nurbify
