// Closed meshes of any genus, for tests.
#pragma once

#include <functional>

#include "nurbify/scan.h"

namespace nurbify::shapes {

/// The surface of the unit cubes (x, y, z), each from 0 to cells - 1, that are inside: a staircase as from a CT scan,
/// its normals outward. It is manifold unless two cubes touch only along an edge or at a corner.
Scan voxel_surface(int cells, const std::function<bool(int x, int y, int z)>& inside);

/// A smooth, randomly bent body of genus 0 to 5, some 40 to 100 across, with about 6000 triangles and outward normals.
Scan random_solid(int genus, unsigned seed);

}  // namespace nurbify::shapes
