#include "cad/bodies.h"

#include <fmt/core.h>

#include <BRepCheck_Analyzer.hxx>
#include <BRepClass3d_SolidClassifier.hxx>
#include <BRep_Builder.hxx>
#include <Precision.hxx>
#include <TopoDS_Compound.hxx>
#include <TopoDS_Shell.hxx>
#include <TopoDS_Solid.hxx>

#include "cad/faces.h"
#include "cad/kernel.h"
#include "core/disjoint_sets.h"
#include "spline/surface_evaluator.h"

namespace nurbify {
namespace {

struct Shell {
  TopoDS_Shell shape;
  Vec3 point;  ///< any point of it
  Box3 box;
  bool closed = true;
  double volume = 0;  ///< of a closed shell; negative if it faces inward
};

// The signed volume of the cone from `apex` to the whole surface, by three-point Gauss quadrature in each span.
double cone_volume(const Surface& surface, const Vec3& apex) {
  const SurfaceEvaluator evaluator(surface);
  const auto nodes_of = [](const SpanTable& spans) {
    const double offset = std::sqrt(0.15);
    std::vector<std::pair<double, double>> nodes;
    for (int i = 0; i < spans.size(); ++i)
      for (const int k : {-1, 0, 1})
        nodes.emplace_back(std::lerp(spans[i].start, spans[i].end, 0.5 + k * offset),
                           (k == 0 ? 8 : 5) / (18 * spans[i].inverse_length));
    return nodes;
  };
  const auto along_v = nodes_of(evaluator.v());
  double volume = 0;
  for (const auto& [u, weight_u] : nodes_of(evaluator.u())) {
    for (const auto& [v, weight_v] : along_v) {
      const Tangents at = evaluator.tangents({u, v});
      volume += weight_u * weight_v * (at.point - apex).dot(at.du.cross(at.dv)) / 3;
    }
  }
  return volume;
}

std::vector<Shell> build_shells(const Model& model, const Boundary& boundary, const std::vector<TopoDS_Face>& faces) {
  DisjointSets bodies(static_cast<int>(faces.size()));
  for (const Seam& seam : model.seams) bodies.join(seam.a.face, seam.b.face);
  const DisjointSets::Labels labels = bodies.labels();
  std::vector<Shell> shells(labels.count);
  for (const Boundary::Edge& edge : boundary.edges) {
    Shell& shell = shells[labels.of_item[edge.face]];
    shell.closed &= edge.shared;
    shell.point = boundary.vertices[edge.from];
  }
  const BRep_Builder builder;
  for (Shell& shell : shells) builder.MakeShell(shell.shape);
  for (std::size_t i = 0; i < faces.size(); ++i) {
    Shell& shell = shells[labels.of_item[i]];
    builder.Add(shell.shape, faces[i]);
    shell.box.extend(bounding_box(model.faces[i].surface.points));
    if (shell.closed) shell.volume += cone_volume(model.faces[i].surface, shell.point);
  }
  for (Shell& shell : shells) shell.shape.Closed(shell.closed);
  return shells;
}

TopoDS_Solid solid_of(const Shell& shell) {
  TopoDS_Solid solid;
  BRep_Builder().MakeSolid(solid);
  BRep_Builder().Add(solid, shell.shape);
  return solid;
}

// The smallest outward shell round the cavity.
std::size_t owner_of(const Shell& cavity, const std::vector<Shell>& shells) {
  std::size_t owner = shells.size();
  for (std::size_t i = 0; i < shells.size(); ++i) {
    const Shell& shell = shells[i];
    if (shell.volume <= -cavity.volume || !shell.box.contains(cavity.point)) continue;
    if (owner < shells.size() && shells[owner].volume < shell.volume) continue;
    if (BRepClass3d_SolidClassifier(solid_of(shell), to_kernel(cavity.point), Precision::Confusion()).State() ==
        TopAbs_IN)
      owner = i;
  }
  if (owner == shells.size()) throw ModelError("a closed shell of the model faces inward, but lies in no solid");
  return owner;
}

TopoDS_Shape assemble(const std::vector<Shell>& shells) {
  const BRep_Builder builder;
  std::vector<TopoDS_Shape> bodies(shells.size());
  for (std::size_t i = 0; i < shells.size(); ++i) {
    if (!shells[i].closed) bodies[i] = shells[i].shape;
    if (shells[i].volume > 0) bodies[i] = solid_of(shells[i]);
  }
  for (const Shell& shell : shells)
    if (shell.closed && shell.volume <= 0) builder.Add(bodies[owner_of(shell, shells)], shell.shape);
  std::erase_if(bodies, [](const TopoDS_Shape& body) { return body.IsNull(); });
  if (bodies.size() == 1) return bodies[0];
  TopoDS_Compound compound;
  builder.MakeCompound(compound);
  for (const TopoDS_Shape& body : bodies) builder.Add(compound, body);
  return compound;
}

}  // namespace

TopoDS_Shape build_shape(const Model& model, double tolerance) {
  const Boundary boundary = find_boundary(model);
  const std::vector<TopoDS_Face> faces = build_faces(model, boundary, tolerance);
  TopoDS_Shape shape = assemble(build_shells(model, boundary, faces));
  const BRepCheck_Analyzer analyzer(shape);
  if (analyzer.IsValid()) return shape;
  for (std::size_t i = 0; i < faces.size(); ++i)
    if (!analyzer.IsValid(faces[i]))
      throw ModelError(
          fmt::format("the CAD kernel rejects face {} of the model: its edges cross or have no length", i));
  throw ModelError("the CAD kernel rejects the way that the model's faces join into bodies");
}

}  // namespace nurbify
