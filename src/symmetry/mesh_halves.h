// Cutting a mesh at a mirror plane, and making it whole again from one half.
#pragma once

#include "fit/mirror/face_mirror.h"
#include "mesh/half_edge_mesh.h"

namespace nurbify {

/// For the vertices of the meshes below, whose diagonal is about 1.
inline bool lies_in(const MirrorPlane& plane, const Vec3& point) { return std::abs(height_over(plane, point)) < 1e-11; }

/// The manifold part on the side that the normal points to. A vertex moves along an edge onto the plane, by at most
/// `reach`, where the cut would leave a sliver beside it.
HalfEdgeMesh upper_half(const Scan& mesh, const MirrorPlane& plane, double reach);

/// The half and its image, joined where its border lies in the plane.
HalfEdgeMesh with_image(const HalfEdgeMesh& half, const MirrorPlane& plane);

}  // namespace nurbify
