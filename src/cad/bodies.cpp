#include "cad/bodies.h"

#include <fmt/core.h>

#include <BRepCheck_Analyzer.hxx>
#include <BRepClass3d_SolidClassifier.hxx>
#include <BRep_Builder.hxx>
#include <Precision.hxx>
#include <TopoDS_Compound.hxx>
#include <TopoDS_Shell.hxx>
#include <TopoDS_Solid.hxx>

#include "brep/measures.h"
#include "cad/faces.h"
#include "cad/kernel.h"

namespace nurbify {
namespace {

struct Shell {
  TopoDS_Shell shape;
  gp_Pnt point;  ///< any point of it
  Box3 box;
  double volume = 0;  ///< of a closed shell; negative if it faces inward
};

Shell build_shell(const Brep& brep, const Brep::Shell& given, const std::vector<TopoDS_Face>& faces, double scale) {
  const Brep::Edge& edge = brep.edges[brep.faces[given.faces[0]].loops[0][0].edge];
  Shell shell{.point = to_kernel(Vec3(scale * brep.vertices[edge.from])),
              .volume = given.closed ? volume_of(brep, given) : 0};
  BRep_Builder().MakeShell(shell.shape);
  for (const int face : given.faces) {
    BRep_Builder().Add(shell.shape, faces[face]);
    shell.box.extend(bounding_box(brep.faces[face].spline.points));
  }
  shell.shape.Closed(given.closed);
  return shell;
}

TopoDS_Solid solid_of(const Shell& shell) {
  TopoDS_Solid solid;
  BRep_Builder().MakeSolid(solid);
  BRep_Builder().Add(solid, shell.shape);
  return solid;
}

// The smallest outward shell round the cavity.
ShellGroup* owner_of(const Shell& cavity, const std::vector<Shell>& shells, std::vector<ShellGroup>& groups) {
  ShellGroup* owner = nullptr;
  for (ShellGroup& group : groups) {
    const Shell& shell = shells[group.shell];
    if (shell.volume <= -cavity.volume || !shell.box.intersects(cavity.box)) continue;
    if (owner && shells[owner->shell].volume < shell.volume) continue;
    if (BRepClass3d_SolidClassifier(solid_of(shell), cavity.point, Precision::Confusion()).State() == TopAbs_IN)
      owner = &group;
  }
  return owner;
}

TopoDS_Shape shape_of(const std::vector<ShellGroup>& groups, const std::vector<Shell>& shells) {
  const BRep_Builder builder;
  TopoDS_Compound compound;
  builder.MakeCompound(compound);
  for (const ShellGroup& group : groups) {
    TopoDS_Shape body = shells[group.shell].shape;
    if (body.Closed()) body = solid_of(shells[group.shell]);
    for (const int cavity : group.cavities) builder.Add(body, shells[cavity].shape);
    if (groups.size() == 1) return body;
    builder.Add(compound, body);
  }
  return compound;
}

}  // namespace

KernelBodies build_bodies(const Brep& brep, const FileGeometry& geometry, double scale, std::vector<Flaw>& flaws) {
  const std::vector<TopoDS_Face> faces = build_faces(brep, geometry, scale);
  std::vector<Shell> shells;
  KernelBodies bodies;
  for (const Brep::Shell& shell : brep.shells) {
    shells.push_back(build_shell(brep, shell, faces, scale));
    if (!shell.closed || shells.back().volume > 0) bodies.groups.push_back({static_cast<int>(shells.size()) - 1});
  }
  for (int i = 0; i < shells.size(); ++i) {
    if (!brep.shells[i].closed || shells[i].volume > 0) continue;
    if (ShellGroup* owner = owner_of(shells[i], shells, bodies.groups)) {
      owner->cavities.push_back(i);
      continue;
    }
    flaws.emplace_back().message = "a closed shell of the model faces inward, but lies in no solid";
    flaws.back().is_of_nesting = true;
    shells[i].shape.Reverse();  // so that its faces are still checked
    bodies.groups.push_back({i});
  }
  bodies.shape = shape_of(bodies.groups, shells);
  const BRepCheck_Analyzer analyzer(bodies.shape);
  if (analyzer.IsValid()) return bodies;
  for (int i = 0; i < faces.size(); ++i)
    if (!analyzer.IsValid(faces[i]))
      flaws.push_back(
          {{i}, fmt::format("the CAD kernel rejects face {} of the model: its edges cross or have no length", i)});
  if (flaws.empty())
    flaws.emplace_back().message = "the CAD kernel rejects the way that the model's faces join into bodies";
  return bodies;
}

}  // namespace nurbify
