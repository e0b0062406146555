// One surface that is its own mirror image: its chart and its trims.
#pragma once

#include "core/outcome.h"
#include "fit/mirror/face_mirror.h"
#include "param/chart.h"

namespace nurbify {

/// Turns and evens out the chart of points that have the symmetry, so that the mirror reverses one parameter of its
/// unit square. Fails if the chart is far from having any such symmetry.
Outcome<FaceMirror> make_symmetric(const std::vector<Vec3>& points, const MirrorPlane& plane, Chart& chart);

/// Replaces one half of the trims with the image of the other. The faces are the pieces of one symmetric surface on
/// [0, 1]^2.
Outcome<Model> with_symmetric_trims(const std::vector<Face>& faces, const FaceMirror& mirror);

}  // namespace nurbify
