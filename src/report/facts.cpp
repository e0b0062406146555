#include "report/facts.h"

#include <algorithm>

#include "fit/nodes.h"
#include "mesh/topology.h"

namespace nurbify {

ModelFacts facts_of(const Model& model) {
  ModelFacts facts{.crease_edges = static_cast<std::size_t>(std::ranges::count_if(model.seams, &Seam::crease))};
  for (const Face& face : model.faces) {
    for (const std::vector<EdgeUse>& loop : face.edges)
      facts.crease_edges += std::ranges::count_if(loop, [](const EdgeUse& use) { return use.crease && use.reversed; });
    if (face.exact) {
      ++facts.exact_faces[static_cast<int>(face.exact->type)];
      continue;
    }
    facts.control_points += static_cast<std::size_t>(face.surface.u.distinct_count()) * face.surface.v.distinct_count();
    facts.holes += face.loops.size() - std::min<std::size_t>(face.loops.size(), face.surface.u.periodic ? 2 : 1);
  }
  double inner = 0, irregular = 0;
  for (const Node& node : find_nodes(static_cast<int>(model.faces.size()), model.seams, {})) {
    std::size_t valence = 0;
    for (const Sector& sector : node.sectors) valence += sector.corners.size();
    inner += !node.on_border;
    irregular += !node.on_border && valence != 4;
  }
  facts.irregular_nodes_pct = 100 * irregular / std::max(1.0, inner);
  return facts;
}

ScanFacts facts_of(const Scan& scan) {
  ScanFacts facts{bounding_box(scan.points)};
  if (scan.triangles.empty()) return facts;
  HalfEdgeMesh oriented = scan;
  const MeshFaults faults = find_non_manifold(oriented);
  ScanFacts::Mesh& mesh = facts.mesh.emplace();
  mesh.bodies = split_bodies(scan).size();
  mesh.non_manifold_edges = faults.edges;
  mesh.non_manifold_vertices = faults.vertices;
  if (!faults.any() && orient_consistently(oriented)) {
    mesh.borders = border_loops(oriented).size();
    mesh.handles = (2 * mesh.bodies - *mesh.borders - euler_number(oriented)) / 2;
  }
  return facts;
}

}  // namespace nurbify
