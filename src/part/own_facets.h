#pragma once

#include "part/labelled_mesh.h"

namespace nurbify {

/// Makes each free-form region flat facets that meet the exact faces round it: its vertices there move onto them, and
/// its chords of curved ones are divided until they lie close. Exact regions keep their numbers, and `sources` gets,
/// for each region of the result, the one that it came from.
LabelledMesh with_own_facets(const LabelledMesh& given, std::vector<int>& sources);

}  // namespace nurbify
