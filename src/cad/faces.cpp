// Every edge gets a curve in space and, with the same parameter, a curve in the (u, v) plane of each face that uses it.
// Tolerances are measured, not left to the kernel's healing.
#include "cad/faces.h"

#include <fmt/core.h>

#include <BRep_Builder.hxx>
#include <Precision.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Vertex.hxx>
#include <TopoDS_Wire.hxx>

#include "cad/edge_curve.h"
#include "cad/kernel.h"
#include "core/parallel.h"
#include "spline/change_basis.h"
#include "spline/trim_loops.h"

namespace nurbify {
namespace {

// As shares of the fit's tolerance: what trim edges are approximated to, and the most that any edge may need.
constexpr double edge_accuracy = 0.002, widest_gap = 0.02;
// An error is known only from samples.
constexpr double safety_factor = 2;

// Files hold one period of a tube, so that period must begin at the cut.
Surface starting_at_cut(const Surface& surface, const Wire& outline, const Boundary& boundary) {
  if (!surface.u.periodic) return surface;
  double start = std::numeric_limits<double>::infinity(), cut = start;
  for (const Coedge& coedge : outline) {
    start = std::min(start, bounding_box(coedge.curve.points).min().x());
    if (boundary.edges[coedge.edge].shared) cut = std::min(cut, coedge.curve.points[0].x());
  }
  if (std::isfinite(cut)) start = cut;
  return change_basis(surface, rotated(surface.u, start), surface.v);
}

class FaceBuilder {
 public:
  FaceBuilder(const Model& model, const Boundary& boundary, double tolerance)
      : model_(model), boundary_(boundary), tolerance_(tolerance) {
    for (const Face& face : model.faces) surfaces_.emplace_back(face.surface);
  }

  std::vector<TopoDS_Face> build() {
    find_curves();
    for (const Vec3& point : boundary_.vertices)
      builder_.MakeVertex(vertices_.emplace_back(), to_kernel(point), Precision::Confusion());
    for (std::size_t i = 0; i < curves_.size(); ++i) edges_.push_back(make_edge(boundary_.edges[i], curves_[i]));
    std::vector<TopoDS_Face> faces;
    for (int face = 0; face < model_.faces.size(); ++face) faces.push_back(make_face(face));
    return faces;
  }

 private:
  // The second use of a shared edge, with the edge's own parameter.
  static Curve2 along_edge(const Coedge& coedge) { return coedge.reversed ? reversed(coedge.curve) : coedge.curve; }

  void find_curves() {
    curves_.resize(boundary_.edges.size());
    const auto approximate = [&](std::size_t i) {
      const Boundary::Edge& edge = boundary_.edges[i];
      curves_[i] = edge_curve(surfaces_[edge.face], boundary_.curve_of(edge), edge_accuracy * tolerance_);
    };
    parallel_for(curves_.size(), approximate, 1);
    const auto measure_second_uses = [&](std::size_t face) {
      for (const Coedge& coedge : boundary_.wires[face][0])
        if (coedge.reversed)
          curves_[coedge.edge].error = edge_error(curves_[coedge.edge].curve, surfaces_[face], along_edge(coedge));
    };
    parallel_for(model_.faces.size(), measure_second_uses, 16);
  }

  double tolerance_for(double error, int face) const {
    if (!(error <= std::max(widest_gap * tolerance_, Precision::Confusion())))
      throw ModelError(fmt::format("the model has a gap of {:.3g} mm at an edge of face {}", error, face));
    return std::max(safety_factor * error, Precision::Confusion());
  }

  TopoDS_Edge make_edge(const Boundary::Edge& edge, const FittedEdge& curve) {
    TopoDS_Edge shape;
    builder_.MakeEdge(shape, to_kernel(curve.curve), tolerance_for(curve.error, edge.face));
    const auto add_end = [&](int vertex, const Vec3& end, TopAbs_Orientation orientation) {
      builder_.UpdateVertex(vertices_[vertex],
                            tolerance_for(curve.error + (end - boundary_.vertices[vertex]).norm(), edge.face));
      builder_.Add(shape, vertices_[vertex].Oriented(orientation));
    };
    add_end(edge.from, curve.curve.points.front(), TopAbs_FORWARD);
    add_end(edge.to, curve.curve.points.back(), TopAbs_REVERSED);
    return shape;
  }

  TopoDS_Face make_face(int index) {
    const std::vector<Wire>& wires = boundary_.wires[index];
    TopoDS_Face face;
    builder_.MakeFace(face, to_kernel(starting_at_cut(model_.faces[index].surface, wires[0], boundary_)),
                      Precision::Confusion());
    for (const Wire& coedges : wires) {
      TopoDS_Wire wire;
      builder_.MakeWire(wire);
      for (const Coedge& coedge : coedges) {
        const TopoDS_Edge& shape = edges_[coedge.edge];
        const Boundary::Edge& edge = boundary_.edges[coedge.edge];
        if (coedge.reversed && edge.face == index)
          builder_.UpdateEdge(shape, to_kernel(boundary_.curve_of(edge)), to_kernel(along_edge(coedge)), face, 0);
        else
          builder_.UpdateEdge(shape, to_kernel(along_edge(coedge)), face, 0);
        builder_.Add(wire, shape.Oriented(coedge.reversed ? TopAbs_REVERSED : TopAbs_FORWARD));
      }
      wire.Closed(true);
      builder_.Add(face, wire);
    }
    return face;
  }

  const Model& model_;
  const Boundary& boundary_;
  double tolerance_;
  BRep_Builder builder_;
  std::vector<SurfaceEvaluator> surfaces_;
  std::vector<FittedEdge> curves_;
  std::vector<TopoDS_Vertex> vertices_;
  std::vector<TopoDS_Edge> edges_;
};

}  // namespace

std::vector<TopoDS_Face> build_faces(const Model& model, const Boundary& boundary, double tolerance) {
  return FaceBuilder(model, boundary, tolerance).build();
}

}  // namespace nurbify
