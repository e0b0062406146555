// Quad layouts: a mesh divided into four-sided charts.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/outcome.h"
#include "core/progress.h"
#include "mesh/half_edge_mesh.h"
#include "spline/sides.h"

namespace nurbify {

/// Unit squares joined along whole sides, with the topology and the orientation of a mesh, and a one-to-one map from
/// that mesh onto them. Inner nodes have three quads or more. A border node has one quad only at a convex corner of
/// the mesh's outline, and no quad is joined to itself. Seams along the mesh's sharp edges are marked as creases.
struct QuadLayout {
  int quads = 0;
  std::vector<Seam> seams;

  /// The input mesh, its vertices first and in their order, with triangles split until each is small beside its quad.
  /// Edges between flat slivers may be flipped.
  HalfEdgeMesh mesh;
  /// The image of each vertex of `mesh`. Border vertices lie on the layout's border.
  std::vector<Place> places;
};

struct SharpEdges;

struct LayoutOptions {
  int patches = 0;            ///< the number of quads to aim for; 0 chooses it from the shape and the tolerance
  double tolerance = 0;       ///< of the fit, a length; 0 is 0.1% of the mesh's diagonal
  double density = 1;         ///< multiplies the automatic number
  std::vector<Vec3> trouble;  ///< where an earlier fit folded or strayed: patches are made smaller there
  unsigned seed = 0;

  bool creases = true;                 ///< whether sharp edges become crease seams
  std::optional<double> crease_angle;  ///< the least bend of a crease, in radians; by default the mesh decides
  double noise = 0;                    ///< the standard deviation of the points along the normal
  std::shared_ptr<const SharpEdges> sharp_edges;  ///< of the mesh, if they have been found already

  /// For one half of a symmetric mesh: which of its vertices lie on the cut. That has corners only at its ends.
  std::function<bool(const Vec3&)> is_on_mirror;
};

/// A valid, relaxed layout, found by simplifying the mesh. The mesh must be connected, manifold and consistently
/// oriented, with no unused vertex; it may have any genus and any number of borders.
/// Fails if it has no area, if its sharp edges are too ragged to keep, or if no valid layout is found within the
/// budget.
Outcome<QuadLayout> simplify_layout(const HalfEdgeMesh& mesh, const LayoutOptions& options,
                                    const Progress& progress = {});

/// A valid, relaxed layout whose seams follow the directions of curvature, the creases and the borders, with patches
/// that are long where the surface is straight. It asks the same of the mesh as simplify_layout, but gives up sooner.
Outcome<QuadLayout> field_layout(const HalfEdgeMesh& mesh, const LayoutOptions& options, const Progress& progress = {});

/// What keeps a layout from being valid, in a few words; nothing if it is valid. Thin triangles may be flipped where
/// the map bends inside them, as long as they make up a negligible share of the area.
std::optional<std::string> validate_layout(const QuadLayout& layout);

}  // namespace nurbify
