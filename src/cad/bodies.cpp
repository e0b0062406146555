#include "cad/bodies.h"

#include <fmt/format.h>

#include <BRepCheck_Analyzer.hxx>
#include <BRepClass3d_SolidClassifier.hxx>
#include <BRep_Builder.hxx>
#include <Precision.hxx>
#include <TopoDS_Compound.hxx>
#include <TopoDS_Iterator.hxx>
#include <TopoDS_Shell.hxx>
#include <TopoDS_Solid.hxx>

#include "brep/face_surface.h"
#include "brep/measures.h"
#include "cad/faces.h"
#include "cad/kernel.h"
#include "core/disjoint_sets.h"
#include "core/sorting.h"

namespace nurbify {
namespace {

// The kernel holds each hole of a face against every other, so a face with more is checked in parts. The way that the
// faces join then rests on the B-rep's own pairing of edges.
constexpr std::size_t most_holes_at_once = 40;

struct Shell {
  TopoDS_Shell shape;
  gp_Pnt point;  ///< amid an edge, since a cavity may touch its body at corners
  Box3 box;
  double volume = 0;  ///< of a closed shell; negative if it faces inward
};

Shell build_shell(const Brep& brep, const Brep::Shell& given, const std::vector<TopoDS_Face>& faces, double scale) {
  const Brep::Face& first = brep.faces[given.faces[0]];
  const Curve2& trim = first.loops[0][0].curve;
  const Vec3 point = FaceSurface(first).point(evaluate(trim, (trim.knots.start() + trim.knots.end()) / 2));
  Shell shell{.point = to_kernel(Vec3(scale * point)), .volume = given.closed ? volume_of(brep, given) : 0};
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

// Holes whose boxes are apart cannot spoil each other.
std::vector<std::vector<int>> groups_of_holes(const Brep::Face& face) {
  std::vector<std::pair<Box2, int>> boxes;
  for (int loop = 1; loop < face.loops.size(); ++loop) {
    boxes.emplace_back(Box2(), loop);
    for (const Brep::Coedge& coedge : face.loops[loop]) boxes.back().first.extend(bounding_box(coedge.curve.points));
  }
  sort_by(boxes, [](const auto& box) { return box.first.min().x(); });
  DisjointSets near(static_cast<int>(face.loops.size()));
  for (auto a = boxes.begin(); a != boxes.end(); ++a)
    for (auto b = a + 1; b != boxes.end() && b->first.min().x() <= a->first.max().x(); ++b)
      if (a->first.intersects(b->first)) near.join(a->second, b->second);
  sort_by(boxes, [&](const auto& box) { return near.root(box.second); });
  std::vector<std::vector<int>> groups(1);
  for (const auto& [box, loop] : boxes) {
    if (groups.back().size() >= most_holes_at_once / 2 && near.root(loop) != near.root(groups.back().back()))
      groups.emplace_back();
    groups.back().push_back(loop);
  }
  return groups;
}

bool is_valid(const TopoDS_Face& shape, const Brep::Face& face) {
  if (face.loops.size() <= most_holes_at_once || !face.exact) return BRepCheck_Analyzer(shape).IsValid();
  const TopoDS_Shape forward = shape.Oriented(TopAbs_FORWARD);
  std::vector<TopoDS_Shape> wires;
  for (TopoDS_Iterator wire(forward); wire.More(); wire.Next()) wires.push_back(wire.Value());
  return std::ranges::all_of(groups_of_holes(face), [&](const std::vector<int>& holes) {
    TopoDS_Shape part = forward.EmptyCopied();
    BRep_Builder().Add(part, wires[0]);
    for (const int hole : holes) BRep_Builder().Add(part, wires[hole]);
    return BRepCheck_Analyzer(part).IsValid();
  });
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
  const bool is_riddled = std::ranges::any_of(
      brep.faces, [](const Brep::Face& face) { return face.exact && face.loops.size() > most_holes_at_once; });
  if (!is_riddled && BRepCheck_Analyzer(bodies.shape).IsValid()) return bodies;
  for (int i = 0; i < faces.size(); ++i)
    if (!is_valid(faces[i], brep.faces[i]))
      flaws.push_back(
          {{i}, fmt::format("the CAD kernel rejects face {} of the model: its edges cross or have no length", i)});
  if (flaws.empty() && !is_riddled)
    flaws.emplace_back().message = "the CAD kernel rejects the way that the model's faces join into bodies";
  return bodies;
}

}  // namespace nurbify
