// The edges and vertices of a model, shared between its faces. Both the tessellation and the CAD shape are built on
// them, and so are watertight by construction.
#pragma once

#include <vector>

#include "nurbify/model.h"

namespace nurbify {

/// One face's use of an edge.
struct Coedge {
  Curve2 curve;  ///< in the face's (u, v) plane, with the face on its left
  int edge = -1;
  bool reversed = false;  ///< whether it runs against its edge, as the second use of a shared edge does
};

/// A closed chain in the plane. A tube is cut open from rim to rim, and its outline runs along the cut twice.
using Wire = std::vector<Coedge>;

struct Boundary {
  /// A shared edge is straight in (u, v) and runs over [0, 1] in both its coedges: t in one is 1 - t in the other.
  struct Edge {
    int face, wire, coedge;  ///< its first use, which gives it its direction and parameter
    int from, to;            ///< vertices
    bool shared = false;
  };

  std::vector<std::vector<Wire>> wires;  ///< for each face, the outline and then the holes
  std::vector<Edge> edges;
  std::vector<Vec3> vertices;

  const Curve2& curve_of(const Edge& edge) const { return wires[edge.face][edge.wire][edge.coedge].curve; }
};

/// The model must pass check_model(). Throws ModelError for a tube whose loops leave no way from rim to rim.
Boundary find_boundary(const Model& model);

}  // namespace nurbify
