// What is wrong with the edges of a scanned part, and where.
#pragma once

#include "brep/assembly/wireframe.h"
#include "part/fault.h"

namespace nurbify {

/// The edges between exact faces that lie farther than `gap` from one, since the two do not meet there.
std::vector<Fault> find_loose_edges(const Wireframe& frame, double gap);

/// For each face, the vertices that its border passes twice.
std::vector<std::vector<Vec3>> find_pinches(const Wireframe& frame);

/// For each face, where its edges cross. They are taken as chords of length `step`, which may cross where two exact
/// edges only touch. With `only_free`, it is only where a free-form face's border crosses an edge of an exact one.
std::vector<std::vector<Vec3>> find_tangles(const Wireframe& frame, double step, bool only_free = false);

}  // namespace nurbify
