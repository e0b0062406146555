// A trim curve on a bicubic surface is of degree 18 in space, so a rim follows it by quintic Hermite interpolation,
// with spans halved until they are close enough. Along a line of constant u or v the rim is exact.
#include "wall/close_wall.h"

#include <map>

#include "brep/brep.h"
#include "brep/move_face.h"
#include "brep/trim_loops.h"
#include "brep/turn_over.h"
#include "cad/edge_curve.h"
#include "core/parallel.h"
#include "spline/change_basis.h"
#include "spline/second_derivatives.h"

namespace nurbify {
namespace {

constexpr int quintic = 5, deepest_halving = 14, checks_per_span = 6;
constexpr double unseen_bend = 1e-5;  // in radians
constexpr double widest_turn_in_span = radians(50);

// The point and two derivatives of the curve on the inner side, and then on the outer side.
using RimJet = std::array<Eigen::Matrix<double, 6, 1>, 3>;

class RimFitter {
 public:
  RimFitter(const Surface& inner, const Surface& outer, const Curve2& trim, double accuracy)
      : sides_{SurfaceEvaluator(inner), SurfaceEvaluator(outer)}, trim_(trim), accuracy_(accuracy) {}

  Surface fit() && {
    const std::vector<double> spans = breakpoints(trim_.knots);
    breaks_ = {spans[0]};
    add_points(jet_at(spans[0])[0]);
    for (std::size_t i = 1; i < spans.size(); ++i) add_span(spans[i - 1], spans[i], 0);
    add_points(jet_at(spans.back())[0]);
    breaks_.resize(breaks_.size() - (quintic - 2));
    return {knots_from_breaks(quintic, breaks_), knots_from_breaks(1, {0, 1}), std::move(points_)};
  }

 private:
  RimJet jet_at(double t) const {
    const Vec2 uv = evaluate(trim_, t), speed = evaluate(trim_, t, 1), turn = evaluate(trim_, t, 2);
    RimJet jet;
    for (const long side : {0, 1}) {
      const SecondDerivatives at = second_derivatives(sides_[side], uv);
      jet[0].segment<3>(3 * side) = at.point;
      jet[1].segment<3>(3 * side) = speed.x() * at.du + speed.y() * at.dv;
      jet[2].segment<3>(3 * side) = turn.x() * at.du + turn.y() * at.dv + square(speed.x()) * at.duu +
                                    2 * speed.prod() * at.duv + square(speed.y()) * at.dvv;
    }
    return jet;
  }

  void add_points(const RimJet::value_type& both) { points_.insert(points_.end(), {both.head<3>(), both.tail<3>()}); }

  // With fourfold knots, a span's four inner Bezier points are the spline's control points.
  void add_span(double start, double end, int depth) {
    const double length = end - start;
    RimJet from = jet_at(start), to = jet_at(end);
    to[2] = jet_at(end - 1e-9 * length)[2];  // it may jump at a knot
    const std::array<RimJet::value_type, quintic + 1> bezier{
        from[0],
        from[0] + length / 5 * from[1],
        from[0] + 2 * length / 5 * from[1] + square(length) / 20 * from[2],
        to[0] - 2 * length / 5 * to[1] + square(length) / 20 * to[2],
        to[0] - length / 5 * to[1],
        to[0]};
    // A hairpin in the trim needs short spans however well one follows it: within one, it cannot be told from a fold.
    const bool turns_far = angle_between(Vec3(from[1].head<3>()), Vec3(to[1].head<3>())) > widest_turn_in_span;
    for (int check = 1; check < checks_per_span && depth < deepest_halving; ++check) {
      const double share = static_cast<double>(check) / checks_per_span;
      auto levels = bezier;
      for (int level = quintic; level > 0; --level)
        for (int k = 0; k < level; ++k) levels[k] += share * (levels[k + 1] - levels[k]);
      if (!turns_far && (levels[0] - jet_at(start + share * length)[0]).norm() <= accuracy_) continue;
      add_span(start, (start + end) / 2, depth + 1);
      return add_span((start + end) / 2, end, depth + 1);
    }
    for (int k = 1; k < quintic; ++k) add_points(bezier[k]);
    breaks_.insert(breaks_.end(), quintic - 1, end);
  }

  std::array<SurfaceEvaluator, 2> sides_;
  const Curve2& trim_;
  double accuracy_;
  std::vector<double> breaks_;
  std::vector<Vec3> points_;
};

Surface ruled_between(Curve3 inner, Curve3 outer) {
  const double same = 1e-12 * (inner.knots.end() - inner.knots.start());
  for (double& knot : outer.knots.values)
    if (const double other = *std::ranges::lower_bound(inner.knots.values, knot - same); other < knot + same)
      knot = other;
  Surface rim{{inner.knots.degree}, knots_from_breaks(1, {0, 1})};
  std::ranges::set_union(inner.knots.values, outer.knots.values, std::back_inserter(rim.u.values));
  inner = change_basis(inner, rim.u);
  outer = change_basis(outer, rim.u);
  for (int i = 0; i < rim.u.count(); ++i) rim.points.insert(rim.points.end(), {inner.points[i], outer.points[i]});
  return rim;
}

// u runs along the trim curve, and v from the inner side to the outer.
Surface rim_surface(const Surface& inner, const Surface& outer, const Curve2& trim, double accuracy) {
  const bool is_isocurve = trim.points.size() == 2 && (trim.points[0].array() == trim.points[1].array()).any();
  if (!is_isocurve || !inner.weights.empty() || !outer.weights.empty() || inner.u.degree != outer.u.degree ||
      inner.v.degree != outer.v.degree)
    return RimFitter(inner, outer, trim, accuracy).fit();
  const auto curve_on = [&](const Surface& side) {
    const Brep::Face face{side};
    return edge_curve(FaceSurface(face), trim, accuracy);
  };
  return ruled_between(curve_on(inner), curve_on(outer));
}

// The B-rep's faces on the other model's surfaces, with all edges named from `first_name` on. A tube is cut open.
Model with_named_edges(const Brep& brep, const Model& sheet, int first_name) {
  Model model{.unit = sheet.unit};
  for (std::size_t i = 0; i < brep.faces.size(); ++i) {
    Face& face = model.faces.emplace_back(Face{sheet.faces[i].surface});
    for (const Brep::Loop& loop : brep.faces[i].loops) {
      face.loops.push_back(trim_loop_of(loop));
      std::vector<EdgeUse>& uses = face.edges.emplace_back();
      for (const Brep::Coedge& coedge : loop) {
        const Brep::Edge& edge = brep.edges[coedge.edge];
        uses.push_back({first_name + coedge.edge, edge.shared() && coedge.reversed, edge.crease || !edge.shared()});
      }
    }
    if (!face.surface.u.periodic) continue;
    Box2 box;
    for (const LoopPoint& point : flatten(face.loops[0], face.surface, 1e-6)) box.extend(point.uv);
    const double margin = box.sizes().x() > (1 + 1e-9) * period_of(face.surface) ? 1e-3 * box.sizes().x() : 0;
    face.surface = change_basis(
        face.surface, restricted(face.surface.u, box.min().x() - margin, box.max().x() + margin), face.surface.v);
  }
  return model;
}

// Edge e of the inner side is named e; of the outer side, e + the number of edges. Those across the rim follow.
std::vector<Face> rims_of(const Brep& brep, const Model& inner, const Model& outer, double accuracy) {
  std::vector<int> borders;
  const int count = static_cast<int>(brep.edges.size());
  for (int edge = 0; edge < count; ++edge)
    if (!brep.edges[edge].shared()) borders.push_back(edge);
  std::vector<Face> rims(borders.size());
  const auto make_rim = [&](std::size_t i) {
    const Brep::Edge& edge = brep.edges[borders[i]];
    const auto [face, loop, coedge] = edge.first;
    const Curve2& trim = inner.faces[face].loops[loop][coedge];
    const auto [from, to] = brep[edge.first].reversed ? std::pair(edge.to, edge.from) : std::pair(edge.from, edge.to);
    const double start = trim.knots.start(), end = trim.knots.end();
    TrimLoop outline{straight_line({start, 0}, {end, 0}), straight_line({end, 0}, {end, 1}),
                     straight_line({end, 1}, {start, 1}), straight_line({start, 1}, {start, 0})};
    outline[0].knots = outline[2].knots = knots_from_breaks(1, {start, end});
    rims[i] = {.surface = rim_surface(inner.faces[face].surface, outer.faces[face].surface, trim, accuracy),
               .loops = {outline},
               .edges = {{{borders[i], false, true},
                          {2 * count + to, false},
                          {count + borders[i], true, true},
                          {2 * count + from, true}}}};
  };
  parallel_for(rims.size(), make_rim, 1);

  std::map<int, Face*> ending_at;
  for (Face& rim : rims) ending_at[rim.edges[0][1].edge] = &rim;
  for (Face& rim : rims) {
    Face& before = *ending_at.at(rim.edges[0][3].edge);
    const SurfaceEvaluator own(rim.surface), other(before.surface);
    rim.edges[0][3].crease = before.edges[0][1].crease = std::ranges::any_of(std::array{0.0, 0.5, 1.0}, [&](double v) {
      return angle_between(own.tangents({rim.surface.u.start(), v}).normal(),
                           other.tangents({before.surface.u.end(), v}).normal()) > unseen_bend;
    });
  }
  return rims;
}

}  // namespace

Model close_wall(Model near, Model far, bool outward, double accuracy) {
  const Brep brep = to_brep(near);
  Model &inner = outward ? near : far, &outer = outward ? far : near;
  if (std::ranges::all_of(brep.shells, &Brep::Shell::closed)) {
    turn_over(inner);
    append_model(near, std::move(far));
    return near;
  }
  inner = with_named_edges(brep, inner, 0);
  outer = with_named_edges(brep, outer, static_cast<int>(brep.edges.size()));
  std::vector<Face> rims = rims_of(brep, inner, outer, accuracy);
  turn_over(inner);
  for (std::vector<Face>* more : {&far.faces, &rims}) std::ranges::move(*more, std::back_inserter(near.faces));
  return near;
}

}  // namespace nurbify
