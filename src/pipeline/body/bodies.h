// From a scan to the bodies that are fitted, with the cleaning that they need.
#pragma once

#include "layout/layout.h"
#include "pipeline/body/body.h"
#include "pipeline/body/survey.h"

namespace nurbify {

struct Bodies {
  std::vector<Body> list;  ///< the largest first
  double lost_share = 0;   ///< of the scan's points: outliers and fragments, which no body stands for
  Tally cleaning;
};

/// A mesh's connected parts, made manifold, and each facing out of the material; or a cloud as one body, without its
/// outliers. A mesh is moved out of `centred`; a cloud must outlive its body.
Bodies find_bodies(Scan& centred, const Survey& survey, double tolerance, const Progress& progress);

/// The parts of a body that is a cloud, each with a mesh to carry its points.
Outcome<Bodies> mesh_body(const Body& cloud, const Survey& survey, double tolerance, std::size_t most_vertices,
                          const Progress& progress);

/// Cuts the handles, and closes the tunnels, that are no wider than the tolerance.
void remove_tiny_handles(Body& body, double tolerance, Tally& tally, const Progress& progress);

/// The body with the holes filled that `holes` asks for, and without small self-intersections.
Body ready_for_network(Body body, Holes holes, double tolerance, Tally& tally, const Progress& progress);

/// Puts vertices on the sharp edges that the mesh cuts across, if that gives a layout more creases. Any
/// sharp edges that were found in judging that are left in `options`.
void restore_sharp_edges(Body& body, LayoutOptions& options, Tally& tally);

/// Replaces the mesh near each spot with a smooth fill. The points there are still measured.
void smooth_over(Body& body, const std::vector<Vec3>& spots, double radius, Tally& tally);

/// Whether the body has borders, and filling its holes would leave none.
bool would_close(const Body& body, Holes holes);

}  // namespace nurbify
