// The stage that follows every layout method: relax the map across seams, and carry it to the input.
#pragma once

#include "layout/working_mesh.h"

namespace nurbify {

/// Makes the map smooth across seams and evens out its stretch. Vertices slide through the quads, so on the mesh it is
/// the seams and nodes that move; only creases and corners stay. A round spreads a change by about one quad.
void relax_layout(const WorkingMesh& working, DraftLayout& draft, int rounds);

/// Relaxes the draft fully and carries its map to the fine mesh. The result is yet to pass validate_layout.
QuadLayout finish_layout(const WorkingMesh& working, DraftLayout& draft, const Progress& progress);

/// The second half of finish_layout, for a draft that is relaxed already.
QuadLayout map_fine_mesh(const WorkingMesh& working, const DraftLayout& draft, const Progress& progress);

/// The vertices of the working mesh at which a finished map folds or is torn.
std::vector<int> folded_vertices(const WorkingMesh& working, const DraftLayout& draft, const QuadLayout& finished);

/// The vertices of the working mesh at which a relaxed map still folds, or crowds or stretches the surface severalfold:
/// the quads there are too large for the shape.
std::vector<int> strained_vertices(const WorkingMesh& working, const DraftLayout& draft, const QuadLayout& finished);

}  // namespace nurbify
