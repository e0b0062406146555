#pragma once

#include <functional>

#include "mesh/half_edge_mesh.h"

namespace nurbify {

/// The values at the vertices of a connected mesh that rise along each half-edge most nearly by its step.
std::vector<double> integrate_steps(const HalfEdgeMesh& mesh, const std::function<double(int half_edge)>& step);

}  // namespace nurbify
