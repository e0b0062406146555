// What a scanner has not seen of a part: the depths of its bores, and the side on which it lay.
#pragma once

#include "part/labelled_mesh.h"

namespace nurbify {

struct ClosedGaps {
  std::size_t count = 0;
  double share = 0;               ///< of the whole area
  std::vector<Vec3> blind_bores;  ///< whose depth is not known
};

/// Closes the `holes` among the mesh's borders wherever its faces, carried on, do so. The other borders are closed in
/// the same way if that leaves none, or if they are the two ends of one bore.
ClosedGaps close_gaps(LabelledMesh& labelled, const std::vector<std::vector<int>>& holes,
                      const std::vector<std::vector<int>>& others);

/// Gives the triangles that have been added to the mesh to the faces round them.
void label_new_triangles(LabelledMesh& labelled);

}  // namespace nurbify
