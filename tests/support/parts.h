// Meshes of machined parts, for tests.
#pragma once

#include "nurbify/scan.h"

namespace nurbify::shapes {

/// A box of the given sides about the origin, its edges rounded to `radius`, with `cells` cells along each side.
Scan block(const Vec3& sides, int cells, double radius = 0);

/// A block of 100 x 70 x 50, with about a third of the vertices on its edges pushed in.
Scan chipped_block();

/// Points spread at random over a mesh's area, so that none lies on an edge.
Scan scattered(const Scan& mesh, int count);

/// A thick ring round z with four sharp rims: radii 20 and 50, from z = 0 to 30.
Scan bush();

}  // namespace nurbify::shapes
