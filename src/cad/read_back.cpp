#include "cad/read_back.h"

#include <fmt/format.h>

#include <BRepCheck_Analyzer.hxx>
#include <BRep_Tool.hxx>
#include <STEPControl_Reader.hxx>
#include <StepData_StepModel.hxx>
#include <StepShape_AdvancedFace.hxx>
#include <TopExp.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>
#include <sstream>

#include "analytic/curves.h"
#include "cad/kernel.h"
#include "core/sorting.h"

namespace nurbify {
namespace {

TopTools_IndexedMapOfShape faces_in(const TopoDS_Shape& shape) {
  TopTools_IndexedMapOfShape faces;
  if (!shape.IsNull()) TopExp::MapShapes(shape, TopAbs_FACE, faces);
  return faces;
}

// By their order in the file. The reader may take a hole that touches the outline for a face of its own, and then find
// the result valid.
std::vector<int> divided_faces(const STEPControl_Reader& reader) {
  const Handle(StepData_StepModel) model = reader.StepModel();
  const Handle(Transfer_TransientProcess) process = reader.WS()->TransferReader()->TransientProcess();
  std::vector<int> divided;
  for (int entity = 1, face = 0; entity <= model->NbEntities(); ++entity) {
    if (!model->Value(entity)->IsKind(STANDARD_TYPE(StepShape_AdvancedFace))) continue;
    if (faces_in(TransferBRep::ShapeResult(process, model->Value(entity))).Extent() > 1) divided.push_back(face);
    ++face;
  }
  return divided;
}

}  // namespace

bool is_delicate(const Brep& brep, const FileGeometry& geometry, double finest) {
  constexpr double sharpest = radians(30);
  struct Spoke {
    int vertex;
    Vec3 heading;
    bool has_gap;
  };
  for (const Brep::Face& face : brep.faces) {
    std::vector<Spoke> spokes;
    for (const Brep::Loop& loop : face.loops) {
      for (const Brep::Coedge& coedge : loop) {
        const Brep::Edge& edge = brep.edges[coedge.edge];
        if (edge.pole || (edge.first.face == edge.second.face && coedge.reversed)) continue;
        const EdgeCurve& curve = geometry.curves[coedge.edge];
        const bool has_gap = geometry.edge_tolerances[coedge.edge] > finest;
        spokes.push_back({edge.from, tangent_at(curve, brep.range_of(edge).start()), has_gap});
        spokes.push_back({edge.to, -tangent_at(curve, brep.range_of(edge).end()), has_gap});
      }
    }
    sort_by(spokes, &Spoke::vertex);
    for (auto a = spokes.begin(); a != spokes.end(); ++a) {
      for (auto b = a + 1; b != spokes.end() && b->vertex == a->vertex; ++b) {
        const bool has_gap = a->has_gap || b->has_gap || geometry.vertex_tolerances[a->vertex] > finest;
        if (b - a > 2 || (has_gap && angle_between(a->heading, b->heading) < sharpest)) return true;
      }
    }
  }
  return false;
}

std::vector<Brep::Shell> in_small_shells(const Brep& brep, std::size_t most_faces) {
  std::vector<std::vector<int>> neighbours(brep.faces.size());
  for (const Brep::Edge& edge : brep.edges) {
    if (!edge.shared()) continue;
    neighbours[edge.first.face].push_back(edge.second.face);
    neighbours[edge.second.face].push_back(edge.first.face);
  }
  std::vector<Brep::Shell> shells;
  std::vector<char> is_taken(brep.faces.size());
  for (int first = 0; first < is_taken.size(); ++first) {
    if (std::exchange(is_taken[first], true)) continue;
    std::vector<int> faces{first};
    for (std::size_t next = 0; next < faces.size(); ++next)
      for (const int other : neighbours[faces[next]])
        if (faces.size() < most_faces && !std::exchange(is_taken[other], true)) faces.push_back(other);
    shells.push_back({std::move(faces), false});
  }
  return shells;
}

std::vector<Flaw> read_back(const std::string& step, const std::vector<int>& faces, double widest_gap) {
  std::vector<Flaw> flaws;
  with_kernel([&] {
    std::istringstream text(step);
    STEPControl_Reader reader;
    if (reader.ReadStream("model", text) != IFSelect_RetDone || reader.TransferRoots() == 0) {
      flaws.emplace_back().message = "the CAD kernel cannot read the model's file";
      return;
    }
    const TopoDS_Shape shape = reader.OneShape();
    const BRepCheck_Analyzer analyzer(shape);
    const TopTools_IndexedMapOfShape read = faces_in(shape);
    const auto is_loose = [&](const TopoDS_Shape& part) {
      return BRep_Tool::MaxTolerance(part, TopAbs_EDGE) > widest_gap;
    };
    if (analyzer.IsValid() && read.Extent() == faces.size() && !is_loose(shape)) return;
    std::vector<int> spoiled = divided_faces(reader);
    Flaw gap{{}, "the CAD kernel opens a gap in the model as it reads it"};
    for (int i = 0; i < read.Extent() && read.Extent() == faces.size(); ++i) {
      if (!analyzer.IsValid(read(i + 1))) spoiled.push_back(i);
      if (is_loose(read(i + 1))) gap.faces.push_back(faces[i]);
    }
    if (spoiled.empty() && !gap.faces.empty()) flaws.push_back(std::move(gap));
    for (const int i : spoiled) {
      flaws.emplace_back().faces.push_back(faces[i]);
      flaws.back().message = fmt::format("the CAD kernel spoils face {} of the model as it reads it", faces[i]);
    }
    if (flaws.empty()) flaws.emplace_back().message = "the CAD kernel spoils the model as it reads it";
  });
  return flaws;
}

}  // namespace nurbify
