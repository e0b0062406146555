// Once the faces are cut open, each is a plane graph in (u, v). Its loops are traced by keeping as far left as can be.
#include "brep/assembly/assemble.h"

#include <map>
#include <utility>

#include "analytic/curves.h"
#include "analytic/surfaces.h"
#include "brep/assembly/cut_open.h"
#include "brep/assembly/track.h"
#include "brep/trim_loops.h"
#include "brep/trim_region.h"
#include "core/parallel.h"
#include "spline/change_basis.h"
#include "spline/interpolate.h"
#include "spline/unit_circle.h"

namespace nurbify {
namespace {

// A spline is farther from its edges than an exact surface is, so its trim curves need not follow them as closely.
constexpr double spline_slack = 4;
// A loop that encloses less only runs out and back.
constexpr double least_share_of_box = 1e-10;

// A circle's own parameter starts at its vertex, since readers of STEP find it again by projection.
void start_at_zero(Wireframe::Edge& edge) {
  EdgeCurve& curve = edge.curve;
  if (curve.type == CurveType::line) {
    curve.origin = point_at(curve, edge.start);
  } else if (curve.type == CurveType::circle) {
    std::tie(curve.x, curve.y) =
        std::pair(Vec3(-tangent_at(curve, edge.start + pi / 2)), tangent_at(curve, edge.start));
  } else {
    return;
  }
  edge.end -= std::exchange(edge.start, 0);
}

Curve2 trim_on_plane(const ExactSurface& plane, const Wireframe::Edge& edge) {
  Curve2 trim = is_conic(edge.curve) ? unit_circle(edge.start, edge.end) : Curve2{edge.curve.spline.knots};
  for (Vec2& point : trim.points)
    point = parameters_of(plane, edge.curve.origin + point.x() * edge.curve.x + point.y() * edge.curve.y);
  for (const Vec3& point : edge.curve.spline.points) trim.points.push_back(parameters_of(plane, point));
  return trim;
}

Curve2 trim_of(const ExactSurface& surface, const SplineFace* spline, const Wireframe::Edge& edge, const Track& track,
               double accuracy) {
  if (!spline && is_plane(surface) && edge.curve.type != CurveType::line) return trim_on_plane(surface, edge);
  const auto point = [&](const Vec2& uv) { return spline ? spline->at(uv).point : point_at(surface, uv); };
  const auto gap = [&](const Vec2& a, const Vec2& b) { return (point(a) - point(b)).norm(); };
  const int last = track.size() - 1;
  bool straight = true;
  for (int i = 1; i < last && straight; ++i)
    straight = gap(track[i], track[0] + (track[last] - track[0]) * i / last) < accuracy;
  if (straight) return {knots_from_breaks(1, {edge.start, edge.end}), {track[0], track[last]}};
  std::vector<double> parameters;
  if (edge.curve.type == CurveType::spline) parameters = breakpoints(edge.curve.spline.knots);
  if (parameters.size() < 4) {
    parameters.clear();
    for (int i = 0; i <= last; ++i) parameters.push_back(track.parameter(i));
  }
  return interpolate_closely<Vec2>([&](double t) { return track.at(t); }, parameters, gap, accuracy);
}

// To a little more than the face needs, so that it can still be extended or offset.
Surface cropped(const Surface& surface, const Face& face) {
  const Box2 needed = domain_of(face.surface);
  const Vec2 margin = 0.03 * needed.sizes();
  const Box2 box = Box2(needed.min() - margin, needed.max() + margin).intersection(domain_of(surface));
  return change_basis(surface, restricted(surface.u, box.min().x(), box.max().x()),
                      restricted(surface.v, box.min().y(), box.max().y()));
}

class FaceAssembler {
 public:
  FaceAssembler(const Wireframe& frame, const CutFace& chart, int face, double accuracy)
      : frame_(frame),
        chart_(chart),
        surface_(frame.faces[face]),
        spline_(frame.spline_of(face)),
        accuracy_(spline_ ? spline_slack * accuracy : accuracy) {
    for (const int index : chart.edges) {
      if (frame.edges[index].left == face) add_coedge(index, false);
      if (frame.edges[index].right == face) add_coedge(index, true);
      is_cut_ |= frame.edges[index].left == frame.edges[index].right;
    }
  }

  // None if it fails.
  std::vector<Face> faces() {
    std::vector<Face> outlines, holes;
    for (std::size_t first = 0; first < coedges_.size(); ++first) {
      if (coedges_[first].used) continue;
      std::vector<Face> loops = trace(first);
      if (loops.empty()) return {};
      for (Face& loop : loops) {
        if (!close(loop)) return fail_at(loop);
        const double area = signed_area(loop.loops[0], loop.surface);
        if (std::abs(area) < least_share_of_box * domain_of(loop.surface).volume()) return fail_at(loop);
        (area > 0 ? outlines : holes).push_back(std::move(loop));
      }
    }
    if (outlines.empty()) return {};
    if (outlines.size() > 1 && !is_cut_)
      return fail_at(std::ranges::min(outlines, {}, [](const Face& face) { return domain_of(face.surface).volume(); }));
    for (Face& hole : holes) {
      const Curve2& curve = hole.loops[0][0];
      const Vec2 point = evaluate(curve, (curve.knots.start() + curve.knots.end()) / 2);
      const auto owner = std::ranges::find_if(
          outlines, [&](const Face& face) { return outlines.size() == 1 || TrimRegion(face).contains(point); });
      if (owner == outlines.end()) return fail_at(hole);
      owner->loops.push_back(std::move(hole.loops[0]));
      owner->edges.push_back(std::move(hole.edges[0]));
    }
    for (Face& face : outlines)
      face.surface = spline_ ? cropped(spline_->surface, face) : spline_of(surface_, domain_of(face.surface));
    return outlines;
  }

  // Where it failed, if that can be told.
  const std::vector<Vec3>& trouble() const { return trouble_; }

 private:
  struct Coedge {
    Curve2 curve;  ///< in the loop's direction
    int edge, to;
    bool reversed;
    Vec2 leaving_start, leaving_end;
    bool used = false;
  };

  std::vector<Face> fail_at(const Face& loop) {
    for (const EdgeUse& use : loop.edges[0])
      if (use.edge >= 0) trouble_.push_back(frame_.vertices[frame_.edges[use.edge].from]);
    return {};
  }

  // An edge that lies along a cut belongs to the side of the chart that puts the face on its left.
  void move_into_chart(Track& track, int direction, bool reversed) const {
    const double first = direction == 0 ? 0 : chart_.first_v;
    const int middle = track.size() / 2;
    const double along = (track[middle + 1] - track[middle])[1 - direction];
    const double inward = ((along > 0) != reversed) == (direction == 0) ? -on_cut : on_cut;
    track.shift(direction, -2 * pi * std::floor((track[middle][direction] + inward - first) / (2 * pi)));
  }

  void add_coedge(int index, bool backward) {
    const Wireframe::Edge& edge = frame_.edges[index];
    Track track(surface_, edge, accuracy_, spline_);
    for (const int direction : {0, 1})
      if (is_periodic(surface_, direction)) move_into_chart(track, direction, backward);
    Curve2 curve = trim_of(surface_, spline_, edge, track, accuracy_);
    leaving_.emplace(backward ? edge.to : edge.from, coedges_.size());
    coedges_.push_back({backward ? reversed(std::move(curve)) : std::move(curve), index, backward ? edge.from : edge.to,
                        backward, track.leaving(backward), track.leaving(!backward)});
  }

  bool is_across_cut(const Vec2& step) const {
    return (is_angle(surface_, 0) && std::abs(step.x()) > 1) || (is_angle(surface_, 1) && std::abs(step.y()) > 1);
  }

  // At a pole, how far u must go on to reach the next coedge; elsewhere the turn to it. Infinite if it is no way on.
  double effort(const Coedge& from, const Coedge& next, bool at_pole) const {
    const Vec2 step = next.curve.points[0] - from.curve.points.back();
    if (is_across_cut({0, step.y()})) return HUGE_VAL;
    if (at_pole) {
      const double ahead = from.leaving_end.y() > 0 ? step.x() : -step.x();
      return ahead > 0 ? ahead : HUGE_VAL;
    }
    if (is_across_cut(step)) return HUGE_VAL;
    return next.edge == from.edge && next.reversed != from.reversed
               ? 2 * pi
               : clockwise_angle(from.leaving_end, next.leaving_start);
  }

  // Each loop as a face. Where a hole touches another loop the way leads on round both, and they are parted again:
  // kernels want no loop to pass a place twice.
  std::vector<Face> trace(std::size_t first) {
    std::vector<Face> loops;
    TrimLoop curves;
    std::vector<EdgeUse> uses;
    std::vector<int> starts;
    for (std::size_t at = first; loops.empty() || !curves.empty() || at != first;) {
      Coedge& coedge = coedges_[at];
      const Wireframe::Edge& edge = frame_.edges[coedge.edge];
      if (std::exchange(coedge.used, true)) {
        trouble_ = {frame_.vertices[coedge.reversed ? edge.to : edge.from]};
        return {};
      }
      curves.push_back(coedge.curve);
      uses.push_back({coedge.edge, coedge.reversed, edge.crease, edge.curve});
      starts.push_back(coedge.reversed ? edge.to : edge.from);
      const bool at_pole = is_at_pole(surface_, frame_.vertices[coedge.to], accuracy_);
      double least = HUGE_VAL;
      for (auto [entry, end] = leaving_.equal_range(coedge.to); entry != end; ++entry)
        if (const double found = effort(coedge, coedges_[entry->second], at_pole); found < least)
          std::tie(least, at) = std::pair(found, entry->second);
      if (least == HUGE_VAL) {
        trouble_ = {frame_.vertices[coedge.to]};
        return {};
      }
      if (at_pole) {
        curves.push_back(
            {knots_from_breaks(1, {0, least}), {coedge.curve.points.back(), coedges_[at].curve.points[0]}});
        uses.emplace_back();
        starts.push_back(-1);
      }
      std::ptrdiff_t start = at == first ? 0 : std::ssize(starts);
      for (std::ptrdiff_t i = 0; i < starts.size() && at != first && !at_pole && leaving_.count(coedge.to) > 1; ++i)
        if (starts[i] == coedge.to && !is_across_cut(curves[i].points[0] - coedge.curve.points.back())) start = i;
      if (start == starts.size()) continue;
      Face& loop = loops.emplace_back();
      loop.loops.emplace_back(curves.begin() + start, curves.end());
      loop.edges.emplace_back(uses.begin() + start, uses.end());
      curves.resize(start);
      uses.resize(start);
      starts.resize(start);
    }
    return loops;
  }

  // Joins the ends of its curves, and gives the surface only the domain that the loop needs. False if it has no width.
  bool close(Face& face) {
    TrimLoop& loop = face.loops[0];
    for (std::size_t i = 0; i < loop.size(); ++i) {
      Vec2 &end = loop[i].points.back(), &start = loop[(i + 1) % loop.size()].points[0];
      Vec2 joint = (end + start) / 2;
      const EdgeUse &use = face.edges[0][i], &next = face.edges[0][(i + 1) % loop.size()];
      if (use.edge < 0 || next.edge < 0) {
        const double lower = *pole_of(surface_, false), upper = pole_of(surface_, true).value_or(HUGE_VAL);
        joint.y() = joint.y() - lower < upper - joint.y() ? lower : upper;
      } else {
        const int vertex = use.reversed ? frame_.edges[use.edge].from : frame_.edges[use.edge].to;
        if (const auto [other, is_new] = joints_.try_emplace(vertex, joint); !is_across_cut(other->second - joint))
          joint = other->second;
      }
      end = start = joint;
    }
    Box2 box;
    for (const Curve2& curve : loop) box.extend(bounding_box(curve.points));
    if (!(box.sizes().minCoeff() > 1e-12 * box.sizes().maxCoeff())) return false;
    if (!spline_) face.exact = surface_;
    face.surface = {knots_from_breaks(1, {box.min().x(), box.max().x()}),
                    knots_from_breaks(1, {box.min().y(), box.max().y()})};
    return true;
  }

  const Wireframe& frame_;
  const CutFace& chart_;
  const ExactSurface& surface_;
  const SplineFace* spline_;
  double accuracy_;
  bool is_cut_ = false;
  std::vector<Coedge> coedges_;
  std::multimap<int, std::size_t> leaving_;
  std::vector<Vec3> trouble_;
  std::map<int, Vec2> joints_;  ///< of the vertices, so that loops which touch do so to the last bit
};

}  // namespace

Assembly assemble(Wireframe frame, double accuracy) {
  const std::vector<CutFace> charts = cut_faces_open(frame, accuracy);
  for (Wireframe::Edge& edge : frame.edges) start_at_zero(edge);
  std::vector<std::vector<Face>> faces(charts.size());
  std::vector<std::vector<Vec3>> trouble(charts.size());
  const auto assemble_face = [&](int face) {
    FaceAssembler assembler(frame, charts[face], face, accuracy);
    faces[face] = assembler.faces();
    trouble[face] = assembler.trouble();
  };
  parallel_for(faces.size(), assemble_face, 4);
  Assembly assembly;
  for (int source = 0; source < faces.size(); ++source) {
    if (faces[source].empty()) assembly.failed.push_back({source, std::move(trouble[source])});
    for (Face& face : faces[source]) {
      assembly.model.faces.push_back(std::move(face));
      assembly.sources.push_back(source);
    }
  }
  assembly.edges = std::move(frame.edges);
  return assembly;
}

}  // namespace nurbify
