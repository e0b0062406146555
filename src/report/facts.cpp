#include "report/facts.h"

#include <algorithm>

#include "brep/brep.h"
#include "mesh/topology.h"

namespace nurbify {

namespace {

// Of the inner vertices between splines, the share at which other than four edges meet.
double irregular_nodes_pct(const Model& model) {
  if (model.faces.size() < 2) return 0;
  const Brep brep = to_brep(model);
  std::vector<int> valences(brep.vertices.size());
  std::vector<bool> left_out(brep.vertices.size());
  for (const Brep::Edge& edge : brep.edges) {
    for (const int vertex : {edge.from, edge.to}) {
      ++valences[vertex];
      if (!edge.shared() || brep.faces[edge.first.face].exact || brep.faces[edge.second.face].exact)
        left_out[vertex] = true;
    }
  }
  double inner = 0, irregular = 0;
  for (std::size_t vertex = 0; vertex < valences.size(); ++vertex) {
    inner += !left_out[vertex];
    irregular += !left_out[vertex] && valences[vertex] != 4;
  }
  return 100 * irregular / std::max(1.0, inner);
}

}  // namespace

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
  facts.irregular_nodes_pct = irregular_nodes_pct(model);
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
