// Which triangles of an export stand for free-form faces.
#pragma once

#include "part/labelled_mesh.h"

namespace nurbify {

/// Finds the sharp edges, and makes free-form the scraps of exact surfaces that only follow a free-form face.
/// `is_seed` marks regions that have just been made free-form.
void free_the_scraps(LabelledMesh& labelled, std::vector<char> is_seed = {});

/// For each region, the share of its border along which it runs smoothly into a free-form one.
std::vector<double> shore_shares(const LabelledMesh& labelled);

/// Joins free-form regions that run into each other smoothly. Only those that `may_join` marks, and their neighbours.
void join_smooth_regions(LabelledMesh& labelled, const std::vector<char>& may_join);

}  // namespace nurbify
