// A symmetric network, from the layout of one half of a mesh.
#pragma once

#include "fit/patch_network.h"
#include "layout/layout.h"

namespace nurbify {

/// The half's seams, their images, and those that join the two. The last are creases where the surface bends by
/// `crease_angle` or more across the plane.
std::vector<Seam> whole_seams(const QuadLayout& half, const FaceMirror& mirror, double crease_angle);

/// Gives each sector and its image the same angle. False if a node has only two patches to share one tangent plane.
[[nodiscard]] bool match_images(const FaceMirror& mirror, std::vector<Node>& nodes);

void add_images(const FaceMirror& mirror, std::vector<Rectangle>& rectangles);

}  // namespace nurbify
