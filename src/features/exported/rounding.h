// The noise of a mesh that a CAD program saved, and whether a mesh is one.
#pragma once

#include <span>

#include "mesh/half_edge_mesh.h"

namespace nurbify {

/// How far the rounding of a file's numbers may have moved a point: to single precision, or to so many digits or
/// decimals. `size` is the diagonal.
double rounding_of(std::span<const Vec3> points, double size);

/// The same as the mesh itself shows it, where the numbers no longer do because it was moved after it had been saved.
/// The diagonal must be about 1.
double noise_of_planes(const HalfEdgeMesh& mesh);

/// Whether far more of the mesh lies exactly on planes and spheres, as tessellated drawings do, than chance would put
/// there. A quick look at a sample; the diagonal must be about 1.
bool looks_exported(const HalfEdgeMesh& mesh, double noise);

}  // namespace nurbify
