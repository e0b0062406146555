// What every layout method starts from, and what it hands to the shared stage.
#pragma once

#include <array>
#include <vector>

#include "layout/sizing.h"

namespace nurbify {

/// A well-shaped stand-in for the input with some tens of vertices to a patch, however fine or coarse the input is.
struct WorkingMesh {
  HalfEdgeMesh fine;          ///< the input, with long edges split
  Decimation coarse;          ///< of `fine`
  std::vector<Vec3> normals;  ///< at the vertices of `coarse.mesh`
  std::vector<double> areas;  ///< of `fine`, that each vertex of `coarse.mesh` carries
  /// For each vertex of `coarse.mesh`: 0, or at a corner of the outline the number of quads that would fit its angle.
  /// A corner must be a node, and never moves.
  std::vector<int> corner_quads;
  CreaseMap creases;  ///< of `fine`
};

/// Its vertices are `resolution` times as close together as usual.
WorkingMesh make_working_mesh(SizedMesh sized, double resolution = 1,
                              const std::function<bool(const Vec3&)>& is_on_mirror = {});

/// A quad's nodes, anticlockwise from (0, 0).
using Quad = std::array<int, 4>;

/// A layout of a working mesh. Each quad has four different nodes, and two nodes share one edge at most.
struct DraftLayout {
  std::vector<Quad> quads;
  /// Of the working mesh's vertices. The map may be rough, but must have the right topology, and keep most edges
  /// shorter than half a quad.
  std::vector<Place> places;
  CreaseMap creases;  ///< between nodes; the working mesh's creases lie on these, with their corners at nodes
};

}  // namespace nurbify
