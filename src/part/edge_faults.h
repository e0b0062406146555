// What is wrong with the edges of a scanned part, and where.
#pragma once

#include "brep/assembly/wireframe.h"
#include "part/fault.h"

namespace nurbify {

/// The edges between exact faces that lie farther than `gap` from one, since the two do not meet there.
std::vector<Fault> find_loose_edges(const Wireframe& frame, double gap);

/// For each face, where its edges cross. They are taken as chords of length `step`, so this only locates the fault of a
/// face that is known to have one.
std::vector<std::vector<Vec3>> find_tangles(const Wireframe& frame, double step);

}  // namespace nurbify
