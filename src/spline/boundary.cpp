#include "spline/boundary.h"

#include <map>
#include <utility>

#include "core/disjoint_sets.h"
#include "spline/change_basis.h"
#include "spline/sides.h"
#include "spline/trim_loops.h"
#include "spline/tube_cut.h"

namespace nurbify {
namespace {

std::vector<Wire> whole_domain(const Surface& surface) {
  const Box2 domain = domain_of(surface);
  const Vec2 corners[] = {domain.min(), domain.corner(Box2::BottomRight), domain.max(), domain.corner(Box2::TopLeft)};
  Wire wire;
  for (int side = 0; side < 4; ++side) wire.push_back({straight_line(corners[side], corners[(side + 1) % 4])});
  if (surface.u.periodic) wire[1].edge = wire[3].edge = 0;
  return {wire};
}

// CAD kernels want smooth edges, so a knot at which a curve may have a corner becomes a vertex.
TrimLoop split_at_corners(const TrimLoop& loop) {
  TrimLoop smooth;
  for (const Curve2& curve : loop) {
    const Knots& knots = curve.knots;
    double start = knots.start();
    for (int i = knots.degree + 1; i <= knots.count(); ++i)
      if (const double t = knots.values[i]; t == knots.values[i + knots.degree - 1])
        smooth.push_back(subcurve(curve, std::exchange(start, t), t));
  }
  return smooth;
}

// As cut_open(): the two coedges of a cut have the same number for their edge, and all others -1.
std::vector<Wire> wires_of(const Face& face) {
  if (face.loops.empty()) return whole_domain(face.surface);
  Face smooth{{face.surface.u, face.surface.v}};
  for (const TrimLoop& loop : face.loops) smooth.loops.push_back(split_at_corners(loop));
  if (face.surface.u.periodic) return cut_open(smooth);
  std::vector<Wire> wires;
  for (const TrimLoop& loop : smooth.loops) {
    Wire& wire = wires.emplace_back();
    for (const Curve2& curve : loop) wire.push_back({curve});
  }
  return wires;
}

void number_edges(const Model& model, Boundary& boundary) {
  const Adjacency across = adjacency_of(model.faces.size(), model.seams);
  for (int face = 0; face < model.faces.size(); ++face) {
    std::map<int, int> edge_of_cut;
    for (int wire = 0; wire < boundary.wires[face].size(); ++wire) {
      for (int i = 0; i < boundary.wires[face][wire].size(); ++i) {
        Coedge& coedge = boundary.wires[face][wire][i];
        const int fresh = static_cast<int>(boundary.edges.size());
        const FaceSide other = model.faces[face].loops.empty() ? across[face][i] : FaceSide();
        if (coedge.edge >= 0)
          coedge.edge = edge_of_cut.try_emplace(coedge.edge, fresh).first->second;
        else if (other.face >= 0 && std::pair(other.face, other.side) < std::pair(face, i))
          coedge.edge = boundary.wires[other.face][0][other.side].edge;
        else
          coedge.edge = fresh;
        coedge.reversed = coedge.edge != fresh;
        if (coedge.reversed)
          boundary.edges[coedge.edge].shared = true;
        else
          boundary.edges.push_back({face, wire, i});
      }
    }
  }
}

// Edge e has the ends 2 e and 2 e + 1, and ends that follow each other in a wire are one vertex.
void number_vertices(const Model& model, Boundary& boundary) {
  DisjointSets ends(2 * static_cast<int>(boundary.edges.size()));
  for (const std::vector<Wire>& wires : boundary.wires) {
    for (const Wire& wire : wires) {
      for (std::size_t i = 0; i < wire.size(); ++i) {
        const Coedge &coedge = wire[i], &next = wire[(i + 1) % wire.size()];
        ends.join(2 * coedge.edge + !coedge.reversed, 2 * next.edge + next.reversed);
      }
    }
  }
  const std::vector<int> vertex_of = ends.labels().of_item;
  for (int end = 0; end < vertex_of.size(); ++end) {
    Boundary::Edge& edge = boundary.edges[end / 2];
    (end % 2 == 0 ? edge.from : edge.to) = vertex_of[end];
    if (vertex_of[end] < boundary.vertices.size()) continue;
    const std::vector<Vec2>& points = boundary.curve_of(edge).points;
    boundary.vertices.push_back(
        evaluate(model.faces[edge.face].surface, end % 2 == 0 ? points.front() : points.back()));
  }
}

}  // namespace

Boundary find_boundary(const Model& model) {
  Boundary boundary;
  for (const Face& face : model.faces) boundary.wires.push_back(wires_of(face));
  number_edges(model, boundary);
  number_vertices(model, boundary);
  return boundary;
}

}  // namespace nurbify
