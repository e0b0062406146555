// The surfaces that a mesh stands for, and their relations. The mesh must be manifold, oriented and connected,
// with a diagonal of at most about 1.
#pragma once

#include <optional>

#include "core/progress.h"
#include "part/labelled_mesh.h"

namespace nurbify {

LabelledMesh recognise_export(HalfEdgeMesh mesh, double rounding, double tolerance, const Progress& progress);

/// Finds the relations of the exact regions, and makes them hold.
void relate(LabelledMesh& labelled);

/// Nothing if much of it is free-form. A scanner's own mesh is blunted at the edges, and one through a cloud's points
/// is not.
std::optional<LabelledMesh> recognise_scan(HalfEdgeMesh mesh, bool is_blunted, double noise, double tolerance,
                                           const Progress& progress);

/// For a scan whose edges are too round to be drawn sharp: its exact faces as islands, with free-form regions between
/// them. Nothing if it has none that were meant.
std::optional<LabelledMesh> recognise_inlays(HalfEdgeMesh mesh, double noise, double tolerance, double strictness,
                                             const Progress& progress);

/// Gives up one region of each flaw, the least. Its neighbours take it over if they can within the tolerance.
/// Otherwise that of an export becomes free-form, and that of a scan stays. Returns a place on each.
std::vector<Vec3> give_up_regions(LabelledMesh& labelled, const std::vector<Fault>& flaws);

}  // namespace nurbify
