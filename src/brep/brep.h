// The boundary representation that tessellation, measurement, the checks and the writers all work on. Each edge and
// vertex exists once, so whatever is built on them is watertight by construction.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "core/geometry.h"
#include "nurbify/model.h"

namespace nurbify {

struct Brep {
  /// One face's use of an edge.
  struct Coedge {
    Curve2 curve;  ///< in the face's (u, v) plane, with the edge's direction and parameter
    int edge = -1;
    bool reversed = false;  ///< whether the loop runs against the edge
  };

  /// A closed chain in the plane, with the face on its left. A face that goes round its surface is cut open, and its
  /// outline runs along the cut twice.
  using Loop = std::vector<Coedge>;

  struct Face {
    Surface spline;
    std::optional<ExactSurface> exact;  ///< the same surface at the same (u, v)
    std::vector<Loop> loops;            ///< the outline, and then the holes
    bool trimmed = false;               ///< if not, the outline is the border of the spline's domain
  };

  struct Use {
    int face = -1, loop = 0, coedge = 0;
  };

  struct Edge {
    Use first, second;  ///< on a border there is no second face
    int from = -1, to = -1;
    std::optional<EdgeCurve> curve;  ///< without one, the edge is the image of its first coedge
    bool crease = false;
    bool pole = false;  ///< all of it is one point, and it has one use

    bool shared() const { return second.face >= 0; }
  };

  struct Shell {
    std::vector<int> faces;
    bool closed = true;
  };

  std::vector<Vec3> vertices;
  std::vector<Edge> edges;
  std::vector<Face> faces;  ///< in the model's order
  std::vector<Shell> shells;

  const Coedge& operator[](const Use& use) const { return faces[use.face].loops[use.loop][use.coedge]; }
  /// Of the edge's parameter.
  const Knots& range_of(const Edge& edge) const { return (*this)[edge.first].curve.knots; }

  bool has_exact_faces() const {
    return std::ranges::any_of(faces, [](const Face& face) { return face.exact.has_value(); });
  }
};

/// Throws ModelError for a model that check_model() refuses, or with a tube whose loops leave no way from rim to rim.
Brep to_brep(const Model& model);

/// The loop's curves, each in the loop's direction.
TrimLoop trim_loop_of(const Brep::Loop& loop);

}  // namespace nurbify
