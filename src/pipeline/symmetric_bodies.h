// Bodies that stand for both halves of a scan together. Each takes a plane with a unit normal.
#pragma once

#include "pipeline/body/bodies.h"

namespace nurbify {

/// Adds the image of every point. A cloud stays one. Meshes become one half and its image, which carry all the points;
/// or a cloud, if each half has parts that the other lacks. A body that the plane cuts gets its `mirror`. Of two that
/// are each other's image, only one is kept, which `has_image`.
Bodies symmetric_bodies(Bodies bodies, const MirrorPlane& plane, double tolerance);

/// The same for the meshes of a cloud that has its images already.
Bodies symmetric_meshes(Bodies bodies, const MirrorPlane& plane, double tolerance);

/// Cuts a body that has a `mirror` down to its upper half.
void keep_upper_half(Body& body, double tolerance);

/// Of a model without exact faces. It still faces outward.
Model mirror_image(Model model, const MirrorPlane& plane);

}  // namespace nurbify
