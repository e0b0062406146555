// A chart: one flat coordinate system for a whole scan.
#pragma once

#include <vector>

#include "nurbify/fit.h"
#include "param/four_sides.h"

namespace nurbify {

struct Chart {
  Parameterization method = Parameterization::plane;
  /// One for each point, in roughly the lengths of the scan. A mesh's triangles run anticlockwise.
  std::vector<Vec2> flat;
  double period = 0;  ///< of x, which lies in [0, period], on a tube; otherwise 0

  std::optional<Sides> sides;   ///< if set, the chart fills the rectangle from the origin to side_lengths()
  std::optional<Surface> base;  ///< that the points were projected onto, if any
  std::vector<std::string> warnings;
};

/// Mirrors the chart if most of the mesh runs clockwise in it, and returns the share of the area that still does.
double face_like_mesh(const Scan& mesh, Chart& chart);

/// Turns the chart so that its axes follow the scan's ridges, which otherwise come out as rows of beads, or else so
/// that it wastes the least of its rectangle. The longer side becomes x. A tube is left as it is.
void align_chart(const std::vector<Vec3>& points, Chart& chart);

/// A chart scaled into [0, 1]^2, with a margin for the trimming curves.
struct UnitChart {
  std::vector<Vec2> uv;
  Vec2 extent;  ///< the lengths that the unit square's sides stand for
};
UnitChart to_unit_square(const Chart& chart, double margin_share = 0.025);

}  // namespace nurbify
