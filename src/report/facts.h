// Figures that both the summary and the JSON give.
#pragma once

#include <optional>

#include "core/geometry.h"
#include "nurbify/model.h"

namespace nurbify {

struct ModelFacts {
  std::size_t control_points = 0, holes = 0, crease_edges = 0;
  std::array<std::size_t, 5> exact_faces{};  ///< by type; their splines and loops are not counted above
  double irregular_nodes_pct = 0;            ///< of a network's inner nodes, those where other than four faces meet
};
ModelFacts facts_of(const Model& model);

struct ScanFacts {
  Box3 box;
  struct Mesh {
    std::size_t bodies, non_manifold_edges, non_manifold_vertices;
    std::optional<std::size_t> borders, handles;  ///< if the mesh is an orientable manifold
  };
  std::optional<Mesh> mesh;
};
ScanFacts facts_of(const Scan& scan);

}  // namespace nurbify
