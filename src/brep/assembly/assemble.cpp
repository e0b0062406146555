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

Curve2 trim_of(const ExactSurface& surface, const Wireframe::Edge& edge, const Track& track, double accuracy) {
  if (is_plane(surface) && edge.curve.type != CurveType::line) return trim_on_plane(surface, edge);
  const auto gap = [&](const Vec2& a, const Vec2& b) { return (point_at(surface, a) - point_at(surface, b)).norm(); };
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

class FaceAssembler {
 public:
  FaceAssembler(const Wireframe& frame, const Chart& chart, int face, double accuracy)
      : frame_(frame), chart_(chart), surface_(frame.faces[face]), accuracy_(accuracy) {
    for (const int index : chart.edges) {
      if (frame.edges[index].left == face) add_coedge(index, false);
      if (frame.edges[index].right == face) add_coedge(index, true);
      is_cut_ |= frame.edges[index].left == frame.edges[index].right;
    }
  }

  // None if it fails.
  std::vector<Face> faces() && {
    std::vector<Face> outlines, holes;
    for (std::size_t first = 0; first < coedges_.size(); ++first) {
      if (coedges_[first].used) continue;
      std::optional<Face> loop = trace(first);
      if (!loop) return {};
      (signed_area(loop->loops[0], loop->surface) > 0 ? outlines : holes).push_back(std::move(*loop));
    }
    if (outlines.empty() || (outlines.size() > 1 && !is_cut_)) return {};
    for (Face& hole : holes) {
      const Vec2& point = hole.loops[0][0].points[0];
      const auto owner = std::ranges::find_if(
          outlines, [&](const Face& face) { return outlines.size() == 1 || TrimRegion(face).contains(point); });
      if (owner == outlines.end()) return {};
      owner->loops.push_back(std::move(hole.loops[0]));
      owner->edges.push_back(std::move(hole.edges[0]));
    }
    for (Face& face : outlines) face.surface = spline_of(surface_, domain_of(face.surface));
    return outlines;
  }

 private:
  struct Coedge {
    Curve2 curve;  ///< in the loop's direction
    int edge, to;
    bool reversed;
    Vec2 leaving_start, leaving_end;
    bool used = false;
  };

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
    Track track(surface_, edge, accuracy_);
    for (const int direction : {0, 1})
      if (is_periodic(surface_, direction)) move_into_chart(track, direction, backward);
    Curve2 curve = trim_of(surface_, edge, track, accuracy_);
    leaving_.emplace(backward ? edge.to : edge.from, coedges_.size());
    coedges_.push_back({backward ? reversed(std::move(curve)) : std::move(curve), index, backward ? edge.from : edge.to,
                        backward, track.leaving(backward), track.leaving(!backward)});
  }

  // At a pole, how far u must go on to reach the next coedge; elsewhere the turn to it. Infinite if it is no way on.
  double effort(const Coedge& from, const Coedge& next, bool at_pole) const {
    const Vec2 step = next.curve.points[0] - from.curve.points.back();
    const auto is_across_cut = [&](int direction) {
      return is_angle(surface_, direction) && std::abs(step[direction]) > 1;
    };
    if (is_across_cut(1)) return HUGE_VAL;
    if (at_pole) {
      const double ahead = from.leaving_end.y() > 0 ? step.x() : -step.x();
      return ahead > 0 ? ahead : HUGE_VAL;
    }
    if (is_across_cut(0)) return HUGE_VAL;
    return next.edge == from.edge && next.reversed != from.reversed
               ? 2 * pi
               : clockwise_angle(from.leaving_end, next.leaving_start);
  }

  // One loop, as a face whose surface has only the domain that the loop needs.
  std::optional<Face> trace(std::size_t first) {
    Face face;
    face.exact = surface_;
    face.edges.resize(1);
    TrimLoop& loop = face.loops.emplace_back();
    for (std::size_t at = first; loop.empty() || at != first;) {
      Coedge& coedge = coedges_[at];
      if (std::exchange(coedge.used, true)) return std::nullopt;
      const Wireframe::Edge& edge = frame_.edges[coedge.edge];
      loop.push_back(coedge.curve);
      face.edges[0].push_back({coedge.edge, coedge.reversed, edge.crease, edge.curve});
      const bool at_pole = is_at_pole(surface_, frame_.vertices[coedge.to], accuracy_);
      double least = HUGE_VAL;
      for (auto [entry, end] = leaving_.equal_range(coedge.to); entry != end; ++entry)
        if (const double found = effort(coedge, coedges_[entry->second], at_pole); found < least)
          std::tie(least, at) = std::pair(found, entry->second);
      if (least == HUGE_VAL) return std::nullopt;
      if (!at_pole) continue;
      loop.push_back({knots_from_breaks(1, {0, least}), {coedge.curve.points.back(), coedges_[at].curve.points[0]}});
      face.edges[0].emplace_back();
    }
    Box2 box;
    for (std::size_t i = 0; i < loop.size(); ++i) {
      Vec2 &end = loop[i].points.back(), &start = loop[(i + 1) % loop.size()].points[0];
      end = start = (end + start) / 2;
    }
    for (const Curve2& curve : loop) box.extend(bounding_box(curve.points));
    if (!(box.sizes().minCoeff() > 1e-12 * box.sizes().maxCoeff())) return std::nullopt;
    face.surface = {knots_from_breaks(1, {box.min().x(), box.max().x()}),
                    knots_from_breaks(1, {box.min().y(), box.max().y()})};
    return face;
  }

  const Wireframe& frame_;
  const Chart& chart_;
  const ExactSurface& surface_;
  double accuracy_;
  bool is_cut_ = false;
  std::vector<Coedge> coedges_;
  std::multimap<int, std::size_t> leaving_;
};

}  // namespace

Assembly assemble(Wireframe frame, double accuracy) {
  const std::vector<Chart> charts = cut_faces_open(frame, accuracy);
  for (Wireframe::Edge& edge : frame.edges) start_at_zero(edge);
  std::vector<std::vector<Face>> faces(charts.size());
  parallel_for(
      faces.size(), [&](int face) { faces[face] = FaceAssembler(frame, charts[face], face, accuracy).faces(); }, 4);
  Assembly assembly;
  for (int source = 0; source < faces.size(); ++source) {
    if (faces[source].empty()) assembly.failed.push_back(source);
    for (Face& face : faces[source]) {
      assembly.model.faces.push_back(std::move(face));
      assembly.sources.push_back(source);
    }
  }
  return assembly;
}

}  // namespace nurbify
