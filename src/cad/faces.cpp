// Every edge gets a curve in space and, with the same parameter, a curve in the (u, v) plane of each face that uses it.
#include "cad/faces.h"

#include <BRep_Builder.hxx>
#include <Geom2d_Line.hxx>
#include <GeomAPI.hxx>
#include <Geom_Circle.hxx>
#include <Geom_ConicalSurface.hxx>
#include <Geom_CylindricalSurface.hxx>
#include <Geom_Ellipse.hxx>
#include <Geom_Line.hxx>
#include <Geom_Plane.hxx>
#include <Geom_SphericalSurface.hxx>
#include <Geom_ToroidalSurface.hxx>
#include <Precision.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Vertex.hxx>
#include <TopoDS_Wire.hxx>
#include <gp_Pln.hxx>

#include "analytic/curves.h"
#include "analytic/surfaces.h"
#include "brep/trim_loops.h"
#include "cad/kernel.h"

namespace nurbify {
namespace {

gp_Dir direction_of(const Vec3& vector) { return {vector.x(), vector.y(), vector.z()}; }

class FaceBuilder {
 public:
  FaceBuilder(const Brep& brep, const FileGeometry& geometry, double scale)
      : brep_(brep), geometry_(geometry), scale_(scale) {}

  std::vector<TopoDS_Face> build() {
    for (std::size_t i = 0; i < brep_.vertices.size(); ++i)
      builder_.MakeVertex(vertices_.emplace_back(), point_of(brep_.vertices[i]),
                          scale_ * geometry_.vertex_tolerances[i]);
    for (int edge = 0; edge < brep_.edges.size(); ++edge) edges_.push_back(make_edge(edge));
    std::vector<TopoDS_Face> faces;
    for (int face = 0; face < brep_.faces.size(); ++face) faces.push_back(make_face(face));
    for (int edge = 0; edge < brep_.edges.size(); ++edge) {
      const Knots& range = brep_.range_of(brep_.edges[edge]);
      builder_.Range(edges_[edge], parameter_scale(edge) * range.start(), parameter_scale(edge) * range.end());
    }
    return faces;
  }

 private:
  gp_Pnt point_of(const Vec3& point) const { return to_kernel(Vec3(scale_ * point)); }

  template <class Spline>
  Spline scaled(Spline spline) const {
    for (Vec3& point : spline.points) point *= scale_;
    return spline;
  }

  // A line's parameter is a length.
  double parameter_scale(int edge) const {
    return !brep_.edges[edge].pole && geometry_.curves[edge].type == CurveType::line ? scale_ : 1;
  }

  Handle(Geom_Curve) make_curve(const EdgeCurve& curve) const {
    if (curve.type == CurveType::spline) return to_kernel(scaled(curve.spline));
    if (curve.type == CurveType::line) return new Geom_Line(point_of(curve.origin), direction_of(curve.x));
    const gp_Ax2 frame(point_of(curve.origin), direction_of(curve.x.cross(curve.y).normalized()),
                       direction_of(curve.x));
    if (curve.type == CurveType::circle) return new Geom_Circle(frame, scale_ * curve.x.norm());
    return new Geom_Ellipse(frame, scale_ * curve.x.norm(), scale_ * curve.y.norm());
  }

  // A tube's rim may hook back over the cut, and so leave the clamped domain. Readers close the tube again.
  Handle(Geom_BSplineSurface) make_spline(const Brep::Face& face, const Surface& clamped) const {
    Handle(Geom_BSplineSurface) spline = to_kernel(scaled(clamped));
    if (!face.spline.u.periodic) return spline;
    const double margin = 1e-9 * period_of(face.spline);
    for (const Brep::Coedge& coedge : face.loops[0])
      for (const LoopPoint& point : flatten({coedge.curve}, clamped, 1e-5))
        if (point.uv.x() < clamped.u.start() - margin || point.uv.x() > clamped.u.end() + margin)
          spline->SetUPeriodic();
    return spline;
  }

  Handle(Geom_Surface) make_surface(int index) const {
    if (!brep_.faces[index].exact)
      return Handle(Geom_Surface)(make_spline(brep_.faces[index], geometry_.splines[index]).get());
    const ExactSurface& exact = *brep_.faces[index].exact;
    const gp_Ax3 frame(point_of(exact.origin), direction_of(exact.axis), direction_of(exact.reference));
    switch (exact.type) {
      case SurfaceType::plane:
        return new Geom_Plane(frame);
      case SurfaceType::cylinder:
        return new Geom_CylindricalSurface(frame, scale_ * exact.radius);
      case SurfaceType::cone:
        return new Geom_ConicalSurface(frame, exact.half_angle, scale_ * exact.radius);
      case SurfaceType::sphere:
        return new Geom_SphericalSurface(frame, scale_ * exact.radius);
      default:
        return new Geom_ToroidalSurface(frame, scale_ * exact.radius, scale_ * exact.minor_radius);
    }
  }

  TopoDS_Edge make_edge(int index) {
    const Brep::Edge& edge = brep_.edges[index];
    TopoDS_Edge shape;
    builder_.MakeEdge(shape);
    curves_.push_back(edge.pole ? nullptr : make_curve(geometry_.curves[index]));
    builder_.UpdateEdge(shape, curves_.back(), scale_ * geometry_.edge_tolerances[index]);
    builder_.Degenerated(shape, edge.pole);
    builder_.Add(shape, vertices_[edge.from].Oriented(TopAbs_FORWARD));
    builder_.Add(shape, vertices_[edge.to].Oriented(TopAbs_REVERSED));
    return shape;
  }

  // As a reader of the file will have it: on a plane, the projection of the edge.
  Handle(Geom2d_Curve)
      make_trim(const Brep::Face& face, const Handle(Geom_Surface) & surface, const Brep::Coedge& coedge) {
    if (const auto plane = Handle(Geom_Plane)::DownCast(surface); plane && is_conic(geometry_.curves[coedge.edge]))
      return GeomAPI::To2d(curves_[coedge.edge], plane->Pln());
    Curve2 trim = file_trim(face, coedge, face.exact && !is_angle(*face.exact, 1) ? scale_ : 1);
    for (Vec2& point : trim.points) point.x() *= face.exact && is_plane(*face.exact) ? scale_ : 1;
    for (double& knot : trim.knots.values) knot *= parameter_scale(coedge.edge);
    const Vec2 chord = trim.points.back() - trim.points[0];
    if (!face.exact || trim.points.size() > 2 ||
        std::abs(chord.norm() / (trim.knots.end() - trim.knots.start()) - 1) > 1e-11)
      return to_kernel(trim);
    return new Geom2d_Line(to_kernel(Vec2(trim.points[0] - trim.knots.start() * chord.normalized())),
                           gp_Dir2d(chord.x(), chord.y()));
  }

  // A hollow face is built facing the other way, and then reversed.
  TopoDS_Face make_face(int index) {
    const Brep::Face& face = brep_.faces[index];
    const bool hollow = face.exact && face.exact->hollow;
    const Handle(Geom_Surface) surface = make_surface(index);
    TopoDS_Face shape;
    builder_.MakeFace(shape, surface, Precision::Confusion());
    for (const Brep::Loop& loop : face.loops) {
      TopoDS_Wire wire;
      builder_.MakeWire(wire);
      for (std::size_t i = 0; i < loop.size(); ++i) {
        const Brep::Coedge& coedge = loop[hollow ? loop.size() - 1 - i : i];
        const Brep::Edge& edge = brep_.edges[coedge.edge];
        const bool backward = coedge.reversed != hollow;
        if (edge.first.face != edge.second.face) {
          builder_.UpdateEdge(edges_[coedge.edge], make_trim(face, surface, coedge), shape, 0);
        } else if (!backward) {
          const Brep::Coedge& other = brep_[&brep_[edge.first] == &coedge ? edge.second : edge.first];
          builder_.UpdateEdge(edges_[coedge.edge], make_trim(face, surface, coedge), make_trim(face, surface, other),
                              shape, 0);
        }
        builder_.Add(wire, edges_[coedge.edge].Oriented(backward ? TopAbs_REVERSED : TopAbs_FORWARD));
      }
      wire.Closed(true);
      builder_.Add(shape, wire);
    }
    if (hollow) shape.Reverse();
    return shape;
  }

  const Brep& brep_;
  const FileGeometry& geometry_;
  double scale_;
  BRep_Builder builder_;
  std::vector<TopoDS_Vertex> vertices_;
  std::vector<Handle(Geom_Curve)> curves_;
  std::vector<TopoDS_Edge> edges_;
};

}  // namespace

std::vector<TopoDS_Face> build_faces(const Brep& brep, const FileGeometry& geometry, double scale) {
  return FaceBuilder(brep, geometry, scale).build();
}

}  // namespace nurbify
