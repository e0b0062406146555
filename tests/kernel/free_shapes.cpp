#include "kernel/free_shapes.h"

#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakePolygon.hxx>
#include <BRepBuilderAPI_MakeWire.hxx>
#include <BRepOffsetAPI_MakePipe.hxx>
#include <BRepOffsetAPI_ThruSections.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <BRepPrimAPI_MakeRevol.hxx>
#include <GeomAPI_Interpolate.hxx>
#include <Geom_BSplineCurve.hxx>
#include <TColgp_HArray1OfPnt.hxx>
#include <gp_Circ.hxx>

namespace nurbify {
namespace {

Handle(Geom_Curve) spline_through(const std::vector<Vec3>& points, bool is_closed) {
  const Handle(TColgp_HArray1OfPnt) list = new TColgp_HArray1OfPnt(1, static_cast<int>(points.size()));
  for (int i = 0; i < points.size(); ++i) list->SetValue(i + 1, {points[i].x(), points[i].y(), points[i].z()});
  GeomAPI_Interpolate interpolation(list, is_closed, 1e-7);
  interpolation.Perform();
  return Handle(Geom_Curve)(interpolation.Curve().get());
}

TopoDS_Wire section_at(const std::vector<Vec2>& outline, double height) {
  std::vector<Vec3> points;
  for (const Vec2& point : outline) points.emplace_back(point.x(), point.y(), height);
  return BRepBuilderAPI_MakeWire(BRepBuilderAPI_MakeEdge(spline_through(points, true)));
}

}  // namespace

TopoDS_Shape spline_prism(const std::vector<Vec2>& outline, double bottom, double top) {
  return BRepPrimAPI_MakePrism(BRepBuilderAPI_MakeFace(section_at(outline, bottom), true).Face(),
                               gp_Vec(0, 0, top - bottom));
}

TopoDS_Shape spline_revolution(const std::vector<Vec2>& contour) {
  std::vector<Vec3> points;
  for (const Vec2& point : contour) points.emplace_back(point.x(), 0, point.y());
  const Vec2 &foot = contour.front(), &head = contour.back();
  BRepBuilderAPI_MakeWire wire(BRepBuilderAPI_MakeEdge(spline_through(points, false)));
  wire.Add(
      BRepBuilderAPI_MakePolygon({head.x(), 0, head.y()}, {0, 0, head.y()}, {0, 0, foot.y()}, {foot.x(), 0, foot.y()})
          .Wire());
  return BRepPrimAPI_MakeRevol(BRepBuilderAPI_MakeFace(wire.Wire(), true).Face(), gp::OZ());
}

TopoDS_Shape loft_through(const std::vector<std::vector<Vec2>>& sections, double height) {
  BRepOffsetAPI_ThruSections loft(true);
  for (std::size_t i = 0; i < sections.size(); ++i)
    loft.AddWire(section_at(sections[i], height * i / (sections.size() - 1.0)));
  return loft.Shape();
}

TopoDS_Shape bar_along(const std::vector<Vec3>& path, double radius) {
  const Handle(Geom_Curve) spine = spline_through(path, false);
  const gp_Ax2 start(spine->Value(spine->FirstParameter()), spine->DN(spine->FirstParameter(), 1));
  const TopoDS_Face disc =
      BRepBuilderAPI_MakeFace(BRepBuilderAPI_MakeWire(BRepBuilderAPI_MakeEdge(gp_Circ(start, radius))).Wire(), true);
  return BRepOffsetAPI_MakePipe(BRepBuilderAPI_MakeWire(BRepBuilderAPI_MakeEdge(spine)), disc);
}

// A circle off the axis, twisted as it rises.
TopoDS_Shape threaded_stud(const Vec3& foot, double radius, double pitch, int turns) {
  constexpr int steps = 12;
  BRepOffsetAPI_ThruSections loft(true);
  loft.CheckCompatibility(false);
  for (int i = 0; i <= steps * turns; ++i) {
    const Vec3 centre =
        foot + pitch * Vec3(std::cos(2 * pi * i / steps) / 5, std::sin(2 * pi * i / steps) / 5, 1.0 * i / steps);
    const gp_Ax2 frame({centre.x(), centre.y(), centre.z()}, gp::DZ(), gp::DX());
    loft.AddWire(BRepBuilderAPI_MakeWire(BRepBuilderAPI_MakeEdge(gp_Circ(frame, radius))));
  }
  return loft.Shape();
}

// Round the stroke of a pen.
std::vector<Vec2> letter_outline(int letter) {
  constexpr int steps = 10;
  constexpr double half_width = 0.16;
  const auto stroke = [&](double t) {
    return letter == 0   ? Vec2(0.2 * t, t)
           : letter == 1 ? Vec2(-0.6 * std::cos(2.2 * t), std::sin(2.2 * t))
                         : Vec2(-0.4 * std::sin(2.8 * t), t);
  };
  std::vector<Vec2> outline;
  for (const double side : {1, -1}) {
    for (int i = 0; i <= steps; ++i) {
      const double t = side * (2.0 * i / steps - 1);
      const Vec2 along = half_width * side * (stroke(t + 1e-3) - stroke(t)).normalized();
      outline.emplace_back(stroke(t) + Vec2(along.y(), -along.x()));
      if (i == steps) outline.emplace_back(stroke(t) + along);
    }
  }
  return outline;
}

}  // namespace nurbify
