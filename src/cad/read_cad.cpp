#include "cad/read_cad.h"

#include <fmt/format.h>

#include <BRep_Tool.hxx>
#include <GeomConvert.hxx>
#include <Geom_TrimmedCurve.hxx>
#include <IGESControl_Reader.hxx>
#include <STEPControl_Reader.hxx>
#include <TopExp.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>
#include <fstream>

#include "brep/checks/check_model.h"
#include "cad/kernel.h"
#include "cad/read_face.h"
#include "core/output_file.h"
#include "nurbify/compare.h"

namespace nurbify {
namespace {

bool is_iges_path(const std::filesystem::path& path) {
  return lowercase_extension(path) == ".igs" || lowercase_extension(path) == ".iges";
}

// In millimetres.
TopoDS_Shape read_shape(const std::filesystem::path& path) {
  if (!std::ifstream(path)) throw InputError(path.string() + ": the file cannot be opened");
  const auto read = [&](auto reader) {
    if (reader.ReadFile(path.c_str()) != IFSelect_RetDone || reader.TransferRoots() == 0)
      throw InputError(path.string() + ": no geometry can be read from the file as " +
                       (is_iges_path(path) ? "IGES" : "STEP"));
    return reader.OneShape();
  };
  return is_iges_path(path) ? read(IGESControl_Reader()) : read(STEPControl_Reader());
}

Curve3 curve_from_kernel(const Handle(Geom_BSplineCurve) & spline, double scale) {
  spline->SetNotPeriodic();
  Curve3 curve{{spline->Degree(), {spline->KnotSequence().begin(), spline->KnotSequence().end()}}};
  for (int i = 1; i <= spline->NbPoles(); ++i) {
    curve.points.emplace_back(scale * from_kernel(spline->Pole(i)));
    if (spline->IsRational()) curve.weights.push_back(spline->Weight(i));
  }
  return curve;
}

}  // namespace

bool is_cad_path(const std::filesystem::path& path) {
  return is_iges_path(path) || lowercase_extension(path) == ".step" || lowercase_extension(path) == ".stp";
}

std::vector<Curve3> read_cad_curves(const std::filesystem::path& path, Unit unit) {
  std::vector<Curve3> curves;
  with_kernel([&] {
    TopTools_IndexedMapOfShape edges;
    TopExp::MapShapes(read_shape(path), TopAbs_EDGE, edges);
    for (int i = 1; i <= edges.Extent(); ++i) {
      double first = 0, last = 0;
      const Handle(Geom_Curve) whole = BRep_Tool::Curve(TopoDS::Edge(edges(i)), first, last);
      if (whole.IsNull()) continue;
      const Handle(Geom_BSplineCurve) spline =
          GeomConvert::CurveToBSplineCurve(new Geom_TrimmedCurve(whole, first, last));
      if (spline->Degree() > max_degree)
        throw InputError(path.string() + ": a curve's degree is above 7; lower it in the CAD system");
      curves.push_back(curve_from_kernel(spline, 1 / millimetres_in(unit)));
    }
  });
  return curves;
}

Model read_model(const std::filesystem::path& path, Unit unit) {
  if (!is_cad_path(path)) throw InputError(path.string() + ": a model's name must end in .step, .stp, .igs or .iges");
  Model model{.unit = unit};
  int number = 0;  // of the face in hand
  try {
    with_kernel([&] {
      TopTools_IndexedMapOfShape faces;  // holds a part's face once for each place where the part is used
      TopExp::MapShapes(read_shape(path), TopAbs_FACE, faces);
      for (number = 1; number <= faces.Extent(); ++number)
        if (std::optional<Face> face = read_face(TopoDS::Face(faces(number)))) model.faces.push_back(std::move(*face));
      number = 0;
    });
    check_model(model);
  } catch (const ModelError& error) {
    const std::string place = number > 0 ? fmt::format("face {} cannot be used: ", number - 1) : "";
    throw InputError(fmt::format("{}: {}{}", path.string(), place, error.what()));
  }
  for (Face& face : model.faces)
    for (Vec3& point : face.surface.points) point /= millimetres_in(unit);
  return model;
}

}  // namespace nurbify
