// Which triangles of an export stand for free-form faces.
#pragma once

#include "part/labelled_mesh.h"

namespace nurbify {

/// Finds the sharp edges, and makes free-form the scraps of exact surfaces that only follow a free-form face.
/// `is_seed` marks regions that have just been made free-form.
void free_the_scraps(LabelledMesh& labelled, std::vector<char> is_seed = {});

/// The short arcs that follow each other in a long run, with radii that change little by little, or the chords in a
/// longer one. Any smooth profile can be covered so, and then no region is left over to show that it is free-form.
std::vector<int> arcs_in_runs(const LabelledMesh& labelled);

/// For each region, the share of its border along which it runs smoothly into a free-form one that is no patch.
std::vector<double> shore_shares(const LabelledMesh& labelled);

/// Joins free-form regions that run into each other smoothly. Only those that `may_join` marks, and their neighbours.
void join_smooth_regions(LabelledMesh& labelled, const std::vector<char>& may_join);

}  // namespace nurbify
