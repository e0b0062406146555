// A model joins its faces in three ways: by seams between whole sides, by the cut that opens a tube, and by named
// edges. Each becomes a pair of coedges. Vertices and shells follow from how those chain up.
#include "brep/brep.h"

#include <map>
#include <utility>

#include "analytic/curves.h"
#include "brep/checks/check_model.h"
#include "brep/move_face.h"
#include "brep/trim_loops.h"
#include "brep/tube_cut.h"
#include "core/disjoint_sets.h"
#include "spline/change_basis.h"

namespace nurbify {
namespace {

using Loops = std::vector<Brep::Loop>;

Loops whole_domain(const Surface& surface) {
  const Box2 domain = domain_of(surface);
  const Vec2 corners[] = {domain.min(), domain.corner(Box2::BottomRight), domain.max(), domain.corner(Box2::TopLeft)};
  Brep::Loop loop;
  for (int side = 0; side < 4; ++side) loop.push_back({straight_line(corners[side], corners[(side + 1) % 4])});
  if (surface.u.periodic) loop[1].edge = loop[3].edge = 0;
  return {loop};
}

// CAD kernels want smooth edges, so a knot at which a curve may have a corner becomes a vertex.
TrimLoop split_at_corners(const TrimLoop& loop) {
  TrimLoop smooth;
  for (const Curve2& curve : loop) {
    const Knots& knots = curve.knots;
    double start = knots.start();
    for (int i = knots.degree + 1; i <= knots.count(); ++i)
      if (const double t = knots.values[i]; t == knots.values[i + knots.degree - 1])
        smooth.push_back(subcurve(curve, std::exchange(start, t), t));
  }
  return smooth;
}

// As cut_open(): curves run with their loops, the two coedges of a cut have the same `edge`, and all others -1.
Loops loops_of(const Face& face) {
  if (face.loops.empty()) return whole_domain(face.surface);
  Face smooth{{face.surface.u, face.surface.v}};
  for (const TrimLoop& loop : face.loops) smooth.loops.push_back(has_edges(face) ? loop : split_at_corners(loop));
  if (face.surface.u.periodic) return cut_open(smooth);
  Loops loops;
  for (TrimLoop& loop : smooth.loops) {
    Brep::Loop& coedges = loops.emplace_back();
    for (Curve2& curve : loop) coedges.push_back({std::move(curve)});
  }
  return loops;
}

// A merged face has a loop only to name its edges.
bool is_trimmed(const Face& face) {
  if (face.exact || face.loops.size() != 1 || !has_edges(face)) return !face.loops.empty();
  const Box2 domain = domain_of(face.surface);
  return !std::ranges::all_of(face.loops[0], [&](const Curve2& curve) {
    const Box2 box = bounding_box(curve.points);
    return (box.max().array() == domain.min().array() || box.min().array() == domain.max().array()).any();
  });
}

class BrepBuilder {
 public:
  explicit BrepBuilder(const Model& model) : model_(model), uses_(model.faces.size()) {}

  Brep build() && {
    for (int face = 0; face < model_.faces.size(); ++face) add_face(face);
    for (const auto& [a, b, crease] : model_.seams) pair({a.face, 0, a.side}, {b.face, 0, b.side}, crease);
    for (auto& [name, uses] : named_) pair_named(std::move(uses));
    for (int face = 0; face < brep_.faces.size(); ++face)
      for_each_use(face, [&](const Brep::Use& use) { add_to_edge(use); });
    for (Brep::Edge& edge : brep_.edges)
      if (edge.curve && !still_holds(edge)) edge.curve.reset();
    add_vertices();
    add_shells();
    return std::move(brep_);
  }

 private:
  struct Joint {
    EdgeUse given;
    Brep::Use partner;
  };

  Brep::Coedge& coedge_of(const Brep::Use& use) { return brep_.faces[use.face].loops[use.loop][use.coedge]; }
  Joint& joint_of(const Brep::Use& use) { return uses_[use.face][use.loop][use.coedge]; }

  template <class Visit>
  void for_each_use(int face, const Visit& visit) {
    const Loops& loops = brep_.faces[face].loops;
    for (int loop = 0; loop < loops.size(); ++loop)
      for (int i = 0; i < loops[loop].size(); ++i) visit(Brep::Use{face, loop, i});
  }

  Vec3 point_along(const Brep::Use& use, double share) {
    const Curve2& curve = coedge_of(use).curve;
    return evaluate(brep_.faces[use.face].spline,
                    evaluate(curve, std::lerp(curve.knots.start(), curve.knots.end(), share)));
  }

  void add_face(int index) {
    Face face = following_control_points(model_.faces[index]);
    const bool named = has_edges(face);
    Loops loops = loops_of(face);
    for (const Brep::Loop& loop : loops) uses_[index].emplace_back(loop.size());
    const bool trimmed = is_trimmed(face);
    brep_.faces.push_back({std::move(face.surface), face.exact, std::move(loops), trimmed});
    std::map<int, Brep::Use> cuts;
    for_each_use(index, [&](const Brep::Use& use) {
      if (const int cut = std::exchange(coedge_of(use).edge, -1); cut >= 0)
        if (const auto [other, fresh] = cuts.try_emplace(cut, use); !fresh) pair(other->second, use, false);
      if (!named) return;
      const EdgeUse& given = joint_of(use).given = std::move(face.edges[use.loop][use.coedge]);
      if (given.edge >= 0) named_[given.edge].push_back(use);
    });
  }

  void pair(Brep::Use a, Brep::Use b, bool crease) {
    if (std::tie(b.face, b.loop, b.coedge) < std::tie(a.face, a.loop, a.coedge)) std::swap(a, b);
    joint_of(a) = {{.crease = crease}, b};
    joint_of(b) = {{.reversed = true}, a};
  }

  // Faces that were copied from several models may bring the same names, so each use takes the nearest opposite one.
  void pair_named(std::vector<Brep::Use> uses) {
    for (const Brep::Use& use : uses) {
      if (joint_of(use).given.reversed) continue;
      const Brep::Use* best = nullptr;
      double nearest = HUGE_VAL;
      for (const Brep::Use& other : uses) {
        if (!joint_of(other).given.reversed || joint_of(other).partner.face >= 0) continue;
        const double gap = uses.size() == 2 ? 0 : (point_along(use, 0.5) - point_along(other, 0.5)).norm();
        if (gap < nearest) std::tie(best, nearest) = std::pair(&other, gap);
      }
      if (!best) continue;
      joint_of(use).partner = *best;
      joint_of(*best).partner = use;
    }
  }

  bool is_pole(const Brep::Use& use) {
    if (joint_of(use).partner.face >= 0 || joint_of(use).given.curve || !has_edges(model_.faces[use.face]))
      return false;
    const double size = bounding_box(brep_.faces[use.face].spline.points).diagonal().norm();
    return (point_along(use, 0) - point_along(use, 0.5)).norm() < 1e-8 * size;
  }

  void add_to_edge(const Brep::Use& use) {
    Joint& joint = joint_of(use);
    Brep::Coedge& coedge = coedge_of(use);
    coedge.reversed = joint.given.reversed;
    if (coedge.reversed) coedge.curve = reversed(std::move(coedge.curve));
    coedge.edge = joint.partner.face >= 0 ? coedge_of(joint.partner).edge : -1;
    if (coedge.edge < 0) {
      coedge.edge = static_cast<int>(brep_.edges.size());
      brep_.edges.push_back(
          {.first = use, .second = joint.partner, .crease = joint.given.crease, .pole = is_pole(use)});
    }
    std::optional<EdgeCurve>& curve = brep_.edges[coedge.edge].curve;
    if (!curve || (joint.given.curve && brep_.faces[use.face].exact)) curve = std::move(joint.given.curve);
  }

  // Control points may have been moved since the curve between two splines was drawn. It is kept if it is about as near
  // to both as they are to each other. One made anew on the first would leave the whole gap to the second.
  bool still_holds(const Brep::Edge& edge) const {
    constexpr int steps = 16;
    if (brep_.faces[edge.first.face].exact) return true;
    if (!edge.shared()) return false;
    if (brep_.faces[edge.second.face].exact) return true;
    double off_faces = 0, gap = 0;
    for (int i = 0; i <= steps; ++i) {
      const double t = std::lerp(brep_.range_of(edge).start(), brep_.range_of(edge).end(), 1.0 * i / steps);
      const auto on = [&](const Brep::Use& use) {
        return evaluate(brep_.faces[use.face].spline, evaluate(brep_[use].curve, t));
      };
      const Vec3 point = point_at(*edge.curve, t), first = on(edge.first), second = on(edge.second);
      off_faces = std::max({off_faces, (point - first).norm(), (point - second).norm()});
      gap = std::max(gap, (first - second).norm());
    }
    return off_faces <= 2 * gap;
  }

  // Edge e has the ends 2 e and 2 e + 1, and ends that follow each other in a loop are one vertex.
  void add_vertices() {
    DisjointSets ends(2 * static_cast<int>(brep_.edges.size()));
    for (const Brep::Face& face : brep_.faces) {
      std::map<std::pair<double, double>, int> end_at;  // where two loops touch
      for (const Brep::Loop& loop : face.loops) {
        for (std::size_t i = 0; i < loop.size(); ++i) {
          const Brep::Coedge &coedge = loop[i], &next = loop[(i + 1) % loop.size()];
          ends.join(2 * coedge.edge + !coedge.reversed, 2 * next.edge + next.reversed);
          if (brep_.edges[coedge.edge].pole) ends.join(2 * coedge.edge, 2 * coedge.edge + 1);
          if (!face.exact || face.loops.size() == 1) continue;
          const Vec2& uv = coedge.curve.points[0];
          ends.join(2 * coedge.edge, end_at.try_emplace({uv.x(), uv.y()}, 2 * coedge.edge).first->second);
          const Vec2& last = coedge.curve.points.back();
          ends.join(2 * coedge.edge + 1, end_at.try_emplace({last.x(), last.y()}, 2 * coedge.edge + 1).first->second);
        }
      }
    }
    const std::vector<int> vertex_of = ends.labels().of_item;
    std::vector<double> weights(vertex_of.size());
    for (int end = 0; end < vertex_of.size(); ++end) {
      Brep::Edge& edge = brep_.edges[end / 2];
      const int vertex = (end % 2 == 0 ? edge.from : edge.to) = vertex_of[end];
      if (vertex == brep_.vertices.size()) brep_.vertices.push_back(point_along(edge.first, end % 2));
      if (!edge.curve) continue;
      const Knots& range = brep_.range_of(edge);
      const Vec3 point = point_at(*edge.curve, end % 2 == 0 ? range.start() : range.end());
      // A reader finds an edge's ends by projecting its vertices. Off the edge that a cut divides, the vertex would put
      // the ends of its trims off the cut, and Open CASCADE may then mesh only part of the face.
      const double weight = edge.first.face == edge.second.face ? 1e-9 : 1;
      brep_.vertices[vertex] += weight / (weights[vertex] += weight) * (point - brep_.vertices[vertex]);
    }
  }

  void add_shells() {
    DisjointSets joined(static_cast<int>(brep_.faces.size()));
    for (const Brep::Edge& edge : brep_.edges)
      if (edge.shared()) joined.join(edge.first.face, edge.second.face);
    const DisjointSets::Labels shells = joined.labels();
    brep_.shells.resize(shells.count);
    for (int face = 0; face < brep_.faces.size(); ++face) brep_.shells[shells.of_item[face]].faces.push_back(face);
    for (const Brep::Edge& edge : brep_.edges)
      brep_.shells[shells.of_item[edge.first.face]].closed &= edge.shared() || edge.pole;
  }

  const Model& model_;
  Brep brep_;
  std::vector<std::vector<std::vector<Joint>>> uses_;
  std::map<int, std::vector<Brep::Use>> named_;
};

}  // namespace

Brep to_brep(const Model& model) {
  check_model(model);
  return BrepBuilder(model).build();
}

TrimLoop trim_loop_of(const Brep::Loop& loop) {
  TrimLoop curves;
  for (const Brep::Coedge& coedge : loop) curves.push_back(coedge.reversed ? reversed(coedge.curve) : coedge.curve);
  return curves;
}

}  // namespace nurbify
