// Faces that are too narrow for a scan to show, but that must be there since their neighbours never meet: the riser of
// a low step, or the rim of a thin wall.
#pragma once

#include "features/regions.h"
#include "features/scanned/samples.h"

namespace nurbify {

/// Whether two surfaces run side by side at the point, apart.
bool need_riser(const ExactSurface& a, const ExactSurface& b, const Vec3& point, const Samples& samples);

/// Gives the triangles along each such border to a face at right angles to both. False if there are none.
bool insert_risers(const Samples& samples, Regions& regions);

/// Only the rims of walls that thin out, which need no new region.
bool restore_rims(const Samples& samples, Regions& regions);

}  // namespace nurbify
