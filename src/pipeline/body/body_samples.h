#pragma once

#include "fit/mesh_samples.h"
#include "pipeline/body/body.h"

namespace nurbify {

/// As sample_mesh(), for a map of the body's mesh or of a refinement of it. If that mesh is only a proxy mesh, just the
/// body's own points are measured: each is either a vertex, or follows the auxiliary samples with the place of the
/// nearest point of the mesh.
std::vector<Sample> sample_body(const Body& body, const MappedMesh& mapped, const std::vector<double>& spacings);

}  // namespace nurbify
