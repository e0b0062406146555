#include "kernel/imported_model.h"

#include <BRepAlgoAPI_Common.hxx>
#include <BRepAlgoAPI_Cut.hxx>
#include <BRepBndLib.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepGProp.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <GProp_GProps.hxx>
#include <Geom_Surface.hxx>
#include <IGESControl_Reader.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <STEPControl_Reader.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>

#include "core/output_file.h"

namespace nurbify {
namespace {

constexpr double integration_accuracy = 1e-6;

gp_Pnt point_of(const Vec3& point) { return {point.x(), point.y(), point.z()}; }
Vec3 vector_of(const gp_Pnt& point) { return {point.X(), point.Y(), point.Z()}; }

TopTools_IndexedMapOfShape parts(const TopoDS_Shape& shape, TopAbs_ShapeEnum type) {
  TopTools_IndexedMapOfShape found;
  TopExp::MapShapes(shape, type, found);
  return found;
}

TopoDS_Shape transfer(XSControl_Reader&& reader, const std::filesystem::path& path) {
  if (reader.ReadFile(path.c_str()) != IFSelect_RetDone || reader.TransferRoots() == 0)
    throw Error(path.string() + " does not open");
  return reader.OneShape();
}

TopoDS_Shape sewn(const TopoDS_Shape& faces) {
  if (!parts(faces, TopAbs_SOLID).IsEmpty()) return faces;
  Bnd_Box box;
  BRepBndLib::Add(faces, box);
  BRepBuilderAPI_Sewing sewing(1e-6 * std::sqrt(box.SquareExtent()));
  sewing.Add(faces);
  sewing.Perform();
  return sewing.SewedShape();
}

double volume_of(const TopoDS_Shape& shape) {
  GProp_GProps properties;
  BRepGProp::VolumeProperties(shape, properties, integration_accuracy, true);
  return properties.Mass();
}

ImportedModel::Pieces cut(const TopoDS_Shape& shape, const TopoDS_Shape& tool) {
  BRepAlgoAPI_Common inside(shape, tool);
  if (inside.HasErrors()) return {};
  BRepAlgoAPI_Cut outside(shape, tool, *inside.DSFiller());
  if (outside.HasErrors()) return {};
  return {BRepCheck_Analyzer(inside.Shape()).IsValid() && BRepCheck_Analyzer(outside.Shape()).IsValid(),
          volume_of(inside.Shape()), volume_of(outside.Shape())};
}

}  // namespace

struct ImportedModel::Shape : TopoDS_Shape {};

ImportedModel::ImportedModel(const std::filesystem::path& path) {
  Message::DefaultMessenger()->ChangePrinters().Clear();
  const bool iges = lowercase_extension(path).starts_with(".ig");
  shape_ = std::make_shared<Shape>(
      Shape{iges ? sewn(transfer(IGESControl_Reader(), path)) : transfer(STEPControl_Reader(), path)});
}

bool ImportedModel::valid() const { return BRepCheck_Analyzer(*shape_).IsValid(); }
int ImportedModel::solids() const { return parts(*shape_, TopAbs_SOLID).Extent(); }
int ImportedModel::shells() const { return parts(*shape_, TopAbs_SHELL).Extent(); }
int ImportedModel::faces() const { return parts(*shape_, TopAbs_FACE).Extent(); }

int ImportedModel::closed_faces() const {
  int count = 0;
  for (TopExp_Explorer face(*shape_, TopAbs_FACE); face.More(); face.Next())
    count += BRep_Tool::Surface(TopoDS::Face(face.Current()))->IsUClosed();
  return count;
}

int ImportedModel::open_edges() const {
  const TopTools_IndexedMapOfShape edges = parts(*shape_, TopAbs_EDGE);
  std::vector<int> uses(edges.Extent() + 1);
  for (TopExp_Explorer edge(*shape_, TopAbs_EDGE); edge.More(); edge.Next()) ++uses[edges.FindIndex(edge.Current())];
  return static_cast<int>(std::ranges::count(uses, 1));
}

int ImportedModel::euler_number() const {
  const auto count = [&](TopAbs_ShapeEnum type) { return parts(*shape_, type).Extent(); };
  return count(TopAbs_VERTEX) - count(TopAbs_EDGE) + 2 * count(TopAbs_FACE) - count(TopAbs_WIRE);
}

double ImportedModel::edge_tolerance() const { return BRep_Tool::MaxTolerance(*shape_, TopAbs_EDGE); }

double ImportedModel::volume() const { return volume_of(*shape_); }

double ImportedModel::area() const {
  GProp_GProps properties;
  BRepGProp::SurfaceProperties(*shape_, properties, integration_accuracy);
  return properties.Mass();
}

Box3 ImportedModel::bounds() const {
  Bnd_Box box;
  BRepBndLib::AddOptimal(*shape_, box, false);
  return {vector_of(box.CornerMin()), vector_of(box.CornerMax())};
}

ImportedModel::Pieces ImportedModel::cut_with_box(const Box3& box) const {
  return cut(*shape_, BRepPrimAPI_MakeBox(point_of(box.min()), point_of(box.max())).Shape());
}

ImportedModel::Pieces ImportedModel::cut_with_cylinder(const Vec3& from, const Vec3& to, double radius) const {
  const gp_Ax2 axis(point_of(from), gp_Vec(point_of(from), point_of(to)));
  return cut(*shape_, BRepPrimAPI_MakeCylinder(axis, radius, (to - from).norm()).Shape());
}

}  // namespace nurbify
