#include "kernel/random_shape.h"

#include <BRepAdaptor_Surface.hxx>
#include <BRepAlgoAPI_Cut.hxx>
#include <BRepAlgoAPI_Fuse.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakePolygon.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepFilletAPI_MakeChamfer.hxx>
#include <BRepFilletAPI_MakeFillet.hxx>
#include <BRepFilletAPI_MakeFillet2d.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <BRepPrimAPI_MakeRevol.hxx>
#include <BRepPrimAPI_MakeSphere.hxx>
#include <BRepTools.hxx>
#include <BRep_Tool.hxx>
#include <OSD.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedDataMapOfShapeListOfShape.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>

#include "core/geometry.h"
#include "core/random.h"
#include "kernel/free_shapes.h"

namespace nurbify {
namespace {

using Profile = std::vector<Vec2>;

TopTools_IndexedMapOfShape parts_of(const TopoDS_Shape& shape, TopAbs_ShapeEnum type) {
  TopTools_IndexedMapOfShape parts;
  TopExp::MapShapes(shape, type, parts);
  return parts;
}

bool is_exact(const TopoDS_Shape& shape) {
  for (TopExp_Explorer face(shape, TopAbs_FACE); face.More(); face.Next())
    if (BRepAdaptor_Surface(TopoDS::Face(face.Current()), false).GetType() > GeomAbs_Torus) return false;
  return true;
}

bool is_sound_solid(const TopoDS_Shape& shape) {
  // CAD systems refuse a wall that thins to nothing along a line.
  TopTools_IndexedDataMapOfShapeListOfShape edges;
  TopExp::MapShapesAndAncestors(shape, TopAbs_EDGE, TopAbs_FACE, edges);
  for (int i = 1; i <= edges.Extent(); ++i)
    if (edges(i).Extent() > 2) return false;
  return parts_of(shape, TopAbs_SOLID).Extent() == 1 && BRep_Tool::MaxTolerance(shape, TopAbs_VERTEX) < 1e-3 &&
         BRepCheck_Analyzer(shape).IsValid();
}

// In the plane of the frame's x and y. Each corner is rounded if the radius fits.
TopoDS_Face face_of(const Profile& profile, const gp_Ax2& frame, double rounding) {
  BRepBuilderAPI_MakePolygon polygon;
  for (const Vec2& point : profile)
    polygon.Add(
        frame.Location().Translated(gp_Vec(frame.XDirection()) * point.x() + gp_Vec(frame.YDirection()) * point.y()));
  polygon.Close();
  const TopoDS_Face sharp = BRepBuilderAPI_MakeFace(polygon.Wire(), true);
  if (rounding == 0) return sharp;
  BRepFilletAPI_MakeFillet2d rounder(sharp);
  const TopTools_IndexedMapOfShape corners = parts_of(sharp, TopAbs_VERTEX);
  for (int i = 1; i <= corners.Extent(); ++i) {
    rounder.AddFillet(TopoDS::Vertex(corners(i)), rounding);
    if (rounder.Status() != ChFi2d_IsDone) return sharp;
  }
  return TopoDS::Face(rounder.Shape());
}

TopoDS_Shape extruded(const Profile& profile, const gp_Ax2& frame, double height, double rounding) {
  return BRepPrimAPI_MakePrism(face_of(profile, frame, rounding), gp_Vec(frame.Direction()) * height);
}

// The profile is radius and height.
TopoDS_Shape revolved(const Profile& profile, const gp_Ax1& axis) {
  const gp_Dir outward = gp_Ax2(axis.Location(), axis.Direction()).XDirection();
  return BRepPrimAPI_MakeRevol(face_of(profile, gp_Ax2(axis.Location(), outward.Crossed(axis.Direction()), outward), 0),
                               axis);
}

// Every part stands on z = 0, and has its top at `height_`.
class Designer {
 public:
  Designer(int seed, bool is_mixed, std::string& recipe) : seed_(seed), is_mixed_(is_mixed), recipe_(recipe) {}

  TopoDS_Shape design() {
    if (is_mixed_) return design_mixed();
    is_turned_ = chance(0.4);
    shape_ = is_turned_ ? turned_blank() : extruded_blank();
    recipe_ += is_turned_ ? "revolution" : "extrusion";
    for (int i = whole(0, 2); i > 0; --i) add_blend();
    for (int i = whole(1, 4); i > 0; --i) add_feature();
    for (int i = whole(0, 3); i > 0; --i) add_blend();
    return shape_;
  }

 private:
  double between(double low, double high) { return std::lerp(low, high, random_unit(draws_++, seed_)); }
  int whole(int low, int high) { return static_cast<int>(std::floor(between(low, high + 1))); }
  bool chance(double share) { return between(0, 1) < share; }
  // Drawings have round dimensions, which makes for coincidences.
  double dimension(double low, double high) { return std::round(2 * between(low, high)) / 2; }

  TopoDS_Shape design_mixed() {
    const int blank = whole(0, 4);
    height_ = dimension(15, 40);
    if (blank == 0) shape_ = spline_prism(wavy_outline(), 0, height_);
    if (blank == 1) shape_ = spline_revolution(wavy_contour());
    if (blank == 2) shape_ = loft_through({wavy_outline(), wavy_outline(), wavy_outline()}, height_);
    if (blank > 2) shape_ = blank == 3 ? extruded_blank() : (height_ = 0, turned_blank());
    recipe_ += std::array{"cam", "contour", "loft", "extrusion", "revolution"}[blank];
    if (blank > 2 || chance(0.3)) add_free_feature();
    if (chance(0.3)) add_blend();
    for (int i = whole(1, 2); i > 0; --i) add_feature();
    if (chance(0.3)) add_blend();
    return shape_;
  }

  Profile wavy_outline() {
    Profile outline(7);
    for (int i = 0; i < 7; ++i) outline[i] = between(30, 42) * Vec2(std::cos(2 * pi * i / 7), std::sin(2 * pi * i / 7));
    return outline;
  }

  Profile wavy_contour() {
    Profile contour(whole(4, 6));
    height_ *= 2;
    for (std::size_t i = 0; i < contour.size(); ++i)
      contour[i] = {between(22, 32), height_ * i / (contour.size() - 1.0)};
    return contour;
  }

  void add_free_feature() {
    const auto join = [&](const char* name, const auto& make) {
      apply(name, [&] { return BRepAlgoAPI_Fuse(shape_, make()).Shape(); });
    };
    const int kind = whole(0, 2);
    const double size = dimension(3, 5), rise = dimension(12, 22), sway = between(-6, 6);
    if (kind == 0)
      join("sweep", [&] {
        return bar_along(
            {{-9, 0, height_ - 1}, {-8, 0, height_ + rise / 2}, {0, sway, height_ + rise}, {16, 0, height_ + rise}},
            size);
      });
    if (kind == 1) join("thread", [&] { return threaded_stud({0, 0, height_ - 1}, size + 6, size + 1, 3); });
    for (int i = 0; kind == 2 && i < 3; ++i) {
      Profile outline = letter_outline(whole(0, 2));
      for (Vec2& point : outline) point = (size + 2) * (point + Vec2(1.7 * (i - 1), 0));
      join("letter", [&] { return spline_prism(outline, height_ - 1, height_ + size / 2); });
    }
  }

  Profile rectangle(double low, double high) {
    const double x = dimension(low, high), y = dimension(low, high);
    return {{-x, -y}, {x, -y}, {x, y}, {-x, y}};
  }

  TopoDS_Shape extruded_blank() {
    height_ = dimension(8, 30);
    Profile profile = rectangle(20, 45);
    if (chance(0.6)) {
      profile.resize(whole(3, 8));
      const bool is_regular = chance(0.3);
      for (std::size_t i = 0; i < profile.size(); ++i) {
        const double angle = 2 * pi * (static_cast<double>(i) + (is_regular ? 0 : between(0, 0.5))) /
                             static_cast<double>(profile.size());
        profile[i] = (is_regular ? 40 : between(28, 50)) * Vec2(std::cos(angle), std::sin(angle));
      }
    }
    return extruded(profile, gp::XOY(), height_, chance(0.5) ? dimension(2, 8) : 0);
  }

  TopoDS_Shape turned_blank() {
    const double bore = chance(0.5) ? dimension(3, 9) : 0;
    Profile profile{{bore, 0}};
    for (int step = whole(1, 4); step > 0; --step) {
      const double radius = dimension(15, 40);
      if (radius != profile.back().x()) profile.emplace_back(radius, height_);
      const double taper = chance(0.3) ? dimension(1, 4) : 0;
      profile.emplace_back(radius - taper, height_ += dimension(6, 18));
    }
    profile.emplace_back(bore, height_);
    return revolved(profile, gp::OZ());
  }

  // Pointing down into the part from its top.
  Profile drill(double radius) {
    const double depth = chance(0.5) ? 200 : between(0.5, 0.8) * height_, wide = radius + dimension(1, 2.5);
    Profile profile{{0, -1}, {radius, -1}};
    if (const int mouth = whole(0, 3); mouth < 2)
      profile = {{0, -1}, {wide, -1}, {wide, mouth == 0 ? 2 : 0}, {radius, mouth == 0 ? 2 : wide - radius}};
    profile.insert(profile.end(), {{radius, depth}, {0, depth + (chance(0.6) ? radius * std::tan(radians(31)) : 0)}});
    return profile;
  }

  // An operation that the kernel botches is left out.
  template <class Make>
  void apply(const char* name, const Make& make) {
    try {
      const TopoDS_Shape changed = make();
      // A feature on top of a hole may seal it.
      if (!(is_mixed_ ? parts_of(changed, TopAbs_SHELL).Extent() == 1 : is_exact(changed)) || !is_sound_solid(changed))
        return;
      shape_ = changed;
      (recipe_ += ", ") += name;
    } catch (const Standard_Failure&) {
      return;
    }
  }

  void cut(const char* name, const TopoDS_Shape& tool) {
    apply(name, [&] { return BRepAlgoAPI_Cut(shape_, tool).Shape(); });
  }

  void add_feature() {
    const double x = dimension(-16, 16), y = dimension(-16, 16), radius = dimension(1.5, 5), size = dimension(3, 9);
    const gp_Pnt top(x, y, height_);
    switch (whole(0, 6)) {
      case 0:
        return cut("hole", revolved(drill(radius), {top, -gp::DZ()}));
      case 1: {
        const Profile tool = drill(std::min(radius, 2.5));
        for (int count = whole(3, 6), i = 0; i < count; ++i)
          cut("bolt hole",
              revolved(tool, gp_Ax1(gp_Pnt(size + 9, 0, height_), -gp::DZ()).Rotated(gp::OZ(), 2 * pi * i / count)));
        return;
      }
      case 2: {
        const Profile outline = rectangle(5, 12);
        return cut("pocket", extruded(outline, {top, gp::DZ()}, -std::min(size, height_ - 2),
                                      chance(0.7) ? std::min(radius, 4.0) : 0));
      }
      case 3: {
        const double draft = chance(0.4) ? 0.5 : 0;
        const TopoDS_Shape boss =
            revolved({{0, 0}, {radius + 2, 0}, {radius + 2 - draft, size}, {0, size}}, {top, gp::DZ()});
        return apply("boss", [&] { return BRepAlgoAPI_Fuse(shape_, boss).Shape(); });
      }
      case 4:
        return cut("cross bore",
                   revolved({{0, -90}, {radius, -90}, {radius, 90}, {0, 90}},
                            {gp_Pnt(0, chance(0.5) ? 0 : y, height_ / 2), gp_Dir(1, 0, chance(0.3) ? 0.25 : 0)}));
      case 5:
        return cut("ball seat", BRepPrimAPI_MakeSphere(top.Translated(gp_Vec(0, 0, 1)), size));
      default:
        return cut("slot", extruded({{-90, -radius}, {90, -radius}, {90, radius}, {-90, radius}}, {top, gp::DZ()},
                                    -std::min(size, height_ / 2), 0));
    }
  }

  // On one edge, on all of a face's outline, or on every edge.
  void add_blend() {
    const TopTools_IndexedMapOfShape faces = parts_of(shape_, TopAbs_FACE);
    const TopoDS_Shape outline = BRepTools::OuterWire(TopoDS::Face(faces(whole(1, faces.Extent()))));
    const TopTools_IndexedMapOfShape edges = parts_of(chance(0.15) ? shape_ : outline, TopAbs_EDGE);
    const int only = chance(0.4) ? whole(1, edges.Extent()) : 0;
    const double size = dimension(1, 2.5);
    const auto blended = [&](auto&& blender) {
      for (int i = 1; i <= edges.Extent(); ++i)
        if (only == 0 || i == only) blender.Add(size, TopoDS::Edge(edges(i)));
      return blender.Shape();
    };
    if (chance(0.6))
      apply("fillet", [&] { return blended(BRepFilletAPI_MakeFillet(shape_)); });
    else
      apply("chamfer", [&] { return blended(BRepFilletAPI_MakeChamfer(shape_)); });
  }

  int seed_, draws_ = 0;
  bool is_mixed_;
  std::string& recipe_;
  bool is_turned_ = false;
  double height_ = 0;
  TopoDS_Shape shape_;
};

}  // namespace

TopoDS_Shape random_shape(int seed, bool is_mixed, std::string& recipe) {
  // The kernel's fillets crash on a few designs. With its signal handlers they fail instead, and the design goes on.
  // The handlers are taken away again, so that they hide no crash of the fit.
  OSD::SetSignal(OSD_SignalMode_Set, false);
  const TopoDS_Shape shape = Designer(seed, is_mixed, recipe).design();
  OSD::SetSignal(OSD_SignalMode_Unset, false);
  return shape;
}

}  // namespace nurbify
