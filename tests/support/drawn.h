// Solids with exact faces, drawn by hand, for tests.
#pragma once

#include "nurbify/model.h"

namespace nurbify::drawn {

/// 40 x 30 x 20, with a bore of radius 5 along z.
Model drilled_block();
/// Of radius 10 and height 24, with its apex.
Model cone();
Model sphere(double radius);
/// The ring may be narrower than the tube.
Model torus(double radius, double minor_radius);
/// The same block without the bore, whose top is two faces: their edge ends in the middle of two others.
Model block_with_t_junctions();

}  // namespace nurbify::drawn
