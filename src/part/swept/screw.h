// A thread, or any other region that a screw motion carries into itself.
#pragma once

#include "part/free_form/face_mesh.h"

namespace nurbify {

/// Either a chart, or the way to halve a region that has none since it closes round its axis.
struct Thread {
  /// For each vertex: a length across the helices, and one along them.
  std::vector<Vec2> places;
  Vec2 spans = Vec2::Zero();     ///< the longest knot spans that show its shape at all
  std::vector<double> sideways;  ///< for each triangle, how far round to one side it lies
};

/// Nothing unless the region's normals show a lead, and it rises through most of a turn. Only a fit can tell for sure.
std::optional<Thread> find_thread(const FaceMesh& face);

}  // namespace nurbify
