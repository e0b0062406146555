// Of all lines of constant angle, the cut is the one that adds the least: none of it lies in a face that does not go
// round, and otherwise it goes through vertices that are there already, and keeps clear of those that it misses.
#include "brep/assembly/cut_open.h"

#include <map>
#include <numeric>

#include "analytic/curves.h"
#include "analytic/surfaces.h"
#include "brep/assembly/track.h"
#include "spline/change_basis.h"

namespace nurbify {
namespace {

constexpr double turn = 2 * pi;
constexpr std::size_t most_candidates = 24;  // of each kind

double from_line(double angle, double line) { return std::abs(std::remainder(angle - line, turn)); }

// Poles must keep away from the edges. A cap gets the axis of its rim, as it was drawn; any other face one that
// leaves both poles outside, if it can.
Vec3 sphere_axis(const Wireframe& frame, const ExactSurface& sphere, const std::vector<int>& edges) {
  std::vector<Vec3> rim;
  std::vector<std::pair<Vec3, double>> candidates{{sphere.axis, 0.5}};  // each with a factor for its clearance
  Vec3 middle = Vec3::Zero();
  for (const int index : edges) {
    const Wireframe::Edge& edge = frame.edges[index];
    for (int i = 0; i <= 24; ++i) middle += rim.emplace_back((edge.point(i / 24.0) - sphere.origin).normalized());
    if (edge.curve.type == CurveType::circle && candidates.size() < most_candidates)
      candidates.emplace_back(edge.curve.x.cross(edge.curve.y).normalized(), edge.end - edge.start > 1.99 * pi ? 9 : 1);
  }
  if (rim.empty()) return sphere.axis;
  middle = middle.norm() > 1e-9 ? middle.normalized() : sphere.axis;
  candidates.emplace_back(middle, 0.5);
  for (int k = 0; k < 12; ++k)
    candidates.emplace_back(Eigen::AngleAxisd(k * pi / 12, middle) * perpendicular_to(middle), 1);
  const auto merit = [&](const std::pair<Vec3, double>& candidate) {
    double nearest = 0;
    for (const Vec3& direction : rim) nearest = std::max(nearest, std::abs(direction.dot(candidate.first)));
    return candidate.second * std::acos(std::min(1.0, nearest));
  };
  return std::ranges::max(candidates, {}, merit).first;
}

class FaceCutter {
 public:
  FaceCutter(Wireframe& frame, std::vector<CutFace>& charts, int face, double accuracy)
      : frame_(frame), charts_(charts), face_(face), accuracy_(accuracy) {}

  void cut(int direction) {
    direction_ = direction;
    line_ = choose_line();
    if (direction == 0) {
      surface().reference = tangents_at({.type = SurfaceType::cylinder,
                                         .axis = surface().axis,
                                         .reference = surface().reference,
                                         .radius = 1,
                                         .hollow = surface().hollow},
                                        {line_, 0})
                                .point;
      line_ = 0;
    } else {
      charts_[face_].first_v = line_;
    }
    for (std::size_t i = 0; i < edges().size();) i += !split_at_line(edges()[i]);
    add_stretches();
  }

 private:
  // A vertex on the line, and whether the face goes on from it along the line, in each direction.
  struct Stop {
    int vertex;
    double along;
    bool onward = false, backward = false;
  };

  ExactSurface& surface() { return frame_.faces[face_]; }
  std::vector<int>& edges() { return charts_[face_].edges; }
  Track track_of(int edge) { return {surface(), frame_.edges[edge], accuracy_}; }

  bool is_pole(int vertex) { return vertex >= 0 && is_at_pole(surface(), frame_.vertices[vertex], accuracy_); }

  // The first sample after which the track passes over the line between its ends, or -1.
  int next_crossing(const Track& track, double line, int first = 0) const {
    const auto period = [&](int i) {
      if (from_line(track[i][direction_], line) < on_cut) i += (i == 0) - (i + 1 == track.size());
      return std::floor((track[i][direction_] - line) / turn);
    };
    if (runs_along(track, line)) return -1;
    for (int i = first; i + 1 < track.size(); ++i)
      if (period(i) != period(i + 1)) return i;
    return -1;
  }

  bool runs_along(const Track& track, double line) const {
    for (int i = 0; i < track.size(); ++i)
      if (from_line(track[i][direction_], line) > on_cut) return false;
    return true;
  }

  double choose_line() {
    std::vector<Track> tracks;
    std::vector<double> corners, events;  // the angles of vertices; those, and where an edge turns back
    for (const int edge : edges()) {
      const Track& track = tracks.emplace_back(track_of(edge));
      const auto angle = [&](int i) { return track[i][direction_]; };
      if (frame_.edges[edge].from >= 0) corners.insert(corners.end(), {angle(0), angle(track.size() - 1)});
      for (int i = 1; i + 1 < track.size(); ++i)
        if ((angle(i) - angle(i - 1)) * (angle(i + 1) - angle(i)) < -square(on_cut)) events.push_back(angle(i));
    }
    events.insert(events.end(), corners.begin(), corners.end());
    for (double& angle : events) angle -= turn * std::floor(angle / turn);
    std::ranges::sort(events);
    std::vector<std::pair<double, double>> gaps;
    for (std::size_t i = 0; i < events.size(); ++i) {
      const double next = i + 1 < events.size() ? events[i + 1] : events[0] + turn;
      gaps.emplace_back(events[i] - next, (events[i] + next) / 2);
    }
    std::ranges::sort(gaps);
    std::vector<double> lines{0};
    for (std::size_t i = 0; i < std::min(most_candidates, gaps.size()); ++i) lines.push_back(gaps[i].second);
    for (std::size_t i = 0; i < corners.size(); i += 1 + corners.size() / most_candidates) lines.push_back(corners[i]);

    // In new vertices. Coaxial faces agree on the line at 0, and so share their vertices.
    const auto cost = [&](double line) {
      double sum = line == 0 ? -0.05 : 0, clearance = pi;
      for (const double angle : events) {
        if (from_line(angle, line) < on_cut)
          sum += 0.1;
        else
          clearance = std::min(clearance, from_line(angle, line));
      }
      for (std::size_t k = 0; k < tracks.size(); ++k) {
        sum += 10 * runs_along(tracks[k], line);
        for (const bool at_end : {false, true})  // an edge that leaves along the line may graze it
          sum += 3 * (from_line(tracks[k][at_end ? tracks[k].size() - 1 : 0][direction_], line) < on_cut &&
                      std::abs(tracks[k].leaving(at_end).normalized()[direction_]) < 0.1);
        for (int i = next_crossing(tracks[k], line); i >= 0; i = next_crossing(tracks[k], line, i + 1))
          sum += frame_.edges[edges()[k]].from < 0 ? 0.3 : 1;
      }
      return sum + 5e-3 / clearance;
    };
    return std::remainder(std::ranges::min(lines, {}, cost), turn);
  }

  int add_vertex(const Vec3& point) {
    frame_.vertices.push_back(point);
    return static_cast<int>(frame_.vertices.size()) - 1;
  }

  void add_edge(Wireframe::Edge edge) {
    if (edge.left >= 0) charts_[edge.left].edges.push_back(static_cast<int>(frame_.edges.size()));
    if (edge.right >= 0 && edge.right != edge.left)
      charts_[edge.right].edges.push_back(static_cast<int>(frame_.edges.size()));
    frame_.edges.push_back(std::move(edge));
  }

  // False if the edge has no crossing left.
  bool split_at_line(int index) {
    const Track track = track_of(index);
    Wireframe::Edge& edge = frame_.edges[index];
    if (edge.from < 0 && from_line(track[0][direction_], line_) < on_cut)
      edge.from = edge.to = add_vertex(point_at(edge.curve, edge.start));
    const int sample = next_crossing(track, line_);
    if (sample < 0) return false;
    const auto period = [&](double t) { return std::floor((track.at(t)[direction_] - line_) / turn); };
    double before = track.parameter(sample), t = track.parameter(sample + 1);
    for (int step = 0; step < std::numeric_limits<double>::digits; ++step)
      (period((before + t) / 2) == period(track.parameter(sample)) ? before : t) = (before + t) / 2;
    // An edge that jumps over the line, as at a pole, would be split without end.
    if (from_line(track.at(t)[direction_], line_) > on_cut || std::min(t - edge.start, edge.end - t) <= 0) return false;
    const int vertex = add_vertex(point_at(edge.curve, t));
    if (edge.from < 0) {
      std::tie(edge.start, edge.end, edge.from, edge.to) = std::tuple(t, t + turn, vertex, vertex);
      return true;
    }
    Wireframe::Edge rest = edge;
    rest.start = edge.end = t;
    rest.from = edge.to = vertex;
    for (Wireframe::Edge* part : {&edge, &rest})
      if (part->curve.type == CurveType::spline)
        part->curve.spline = subcurve(part->curve.spline, part->start, part->end);
    add_edge(std::move(rest));
    return true;
  }

  // A direction from a vertex leads into the face if the first edge clockwise from it has the face on its left.
  std::vector<Stop> stops() {
    struct Spoke {
      Vec2 direction;
      bool face_on_left;
    };
    std::map<int, std::pair<double, std::vector<Spoke>>> on_line;
    for (const int index : edges()) {
      const Track track = track_of(index);
      const Wireframe::Edge& edge = frame_.edges[index];
      for (const bool at_end : {false, true}) {
        const Vec2& uv = track[at_end ? track.size() - 1 : 0];
        const int vertex = at_end ? edge.to : edge.from;
        if (vertex < 0 || is_pole(vertex) || from_line(uv[direction_], line_) > on_cut) continue;
        const double along = uv[1 - direction_];
        on_line[vertex].first = is_periodic(surface(), 1 - direction_) ? std::remainder(along, turn) : along;
        on_line[vertex].second.push_back({track.leaving(at_end), (at_end ? edge.right : edge.left) == face_});
      }
    }
    std::vector<Stop> found;
    for (const auto& [vertex, place] : on_line) {
      const auto leads_inside = [&spokes = place.second](const Vec2& way) {
        const auto angle = [&](const Spoke& spoke) { return clockwise_angle(way, spoke.direction); };
        const auto is_along = [&](const Spoke& spoke) { return from_line(angle(spoke), 0) < on_cut; };
        return std::ranges::none_of(spokes, is_along) && std::ranges::min(spokes, {}, angle).face_on_left;
      };
      const Vec2 onward = Vec2::Unit(1 - direction_);
      found.push_back({vertex, place.first, leads_inside(onward), leads_inside(-onward)});
    }
    std::ranges::sort(found, {}, &Stop::along);
    return found;
  }

  // With no edge on the line, the edges enclose either the face or all the rest of the surface.
  bool holds_whole_line() {
    double area = 0;
    for (const int index : edges()) {
      const Track track = track_of(index);
      const Wireframe::Edge& edge = frame_.edges[index];
      const double first = line_ + turn * std::floor((track[track.size() / 2][direction_] - line_) / turn);
      for (int i = 1; i < track.size(); ++i)
        area += ((edge.left == face_) - (edge.right == face_)) * ((track[i - 1] + track[i])[direction_] / 2 - first) *
                (track[i] - track[i - 1])[1 - direction_];
    }
    return (direction_ == 0 ? area : -area) <= 0;
  }

  Vec2 place(double along) const { return direction_ == 0 ? Vec2(line_, along) : Vec2(along, line_); }

  Stop stop_at_pole(double v) {
    const Vec3 point = point_at(surface(), place(v));
    for (const int edge : edges())
      for (const int vertex : {frame_.edges[edge].from, frame_.edges[edge].to})
        if (vertex >= 0 && (frame_.vertices[vertex] - point).norm() < accuracy_) return {vertex, v};
    return {add_vertex(point), v};
  }

  void add_stretches() {
    std::vector<Stop> all = stops();
    const bool whole = all.empty() && is_angle(surface(), 1) && holds_whole_line();
    if (is_periodic(surface(), 1 - direction_)) {
      if (whole) return add_stretch({-1, 0}, {-1, turn});
      if (!all.empty()) all.push_back({all[0].vertex, all[0].along + turn});
    } else {
      const std::optional<double> lower = pole_of(surface(), false), upper = pole_of(surface(), true);
      if (lower && (whole || (!all.empty() && all[0].backward))) {
        all.insert(all.begin(), stop_at_pole(*lower));
        all[0].onward = true;
      }
      if (upper && !all.empty() && all.back().onward) all.push_back(stop_at_pole(*upper));
    }
    for (std::size_t i = 0; i + 1 < all.size(); ++i)
      if (all[i].onward) add_stretch(all[i], all[i + 1]);
  }

  void add_stretch(const Stop& from, const Stop& to) {
    const auto point = [&](double along) { return point_at(surface(), place(along)); };
    Wireframe::Edge edge{{}, from.along, to.along, from.vertex, to.vertex, face_, face_, false};
    if (is_angle(surface(), 1 - direction_)) {
      const Vec3 centre = (point(0) + point(pi)) / 2;
      edge.curve = {CurveType::circle, centre, point(0) - centre, point(pi / 2) - centre};
    } else {
      edge.curve = {CurveType::line, point(0), tangents_at(surface(), place(0)).dv};
    }
    if (edge.start < edge.end) add_edge(std::move(edge));
  }

  Wireframe& frame_;
  std::vector<CutFace>& charts_;
  int face_;
  double accuracy_;
  int direction_ = 0;  ///< the parameter that is constant along the cut
  double line_ = 0;
};

}  // namespace

std::vector<CutFace> cut_faces_open(Wireframe& frame, double accuracy) {
  std::vector<CutFace> charts(frame.faces.size());
  for (int index = 0; index < frame.edges.size(); ++index)
    for (const int face : {frame.edges[index].left, frame.edges[index].right})
      if (face >= 0) charts[face].edges.push_back(index);
  for (int face = 0; face < charts.size(); ++face) {
    ExactSurface& surface = frame.faces[face];
    if (surface.type == SurfaceType::sphere) surface.axis = sphere_axis(frame, surface, charts[face].edges);
    surface.reference = perpendicular_to(surface.axis);
  }
  // Faces whose edges have vertices have less choice, and go first.
  const auto is_free = [&](int edge) { return frame.edges[edge].from < 0; };
  std::vector<int> order(charts.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_partition(order.begin(), order.end(),
                        [&](int face) { return !std::ranges::all_of(charts[face].edges, is_free); });
  for (const int face : order)
    for (const int direction : {0, 1})
      if (is_periodic(frame.faces[face], direction)) FaceCutter(frame, charts, face, accuracy).cut(direction);
  for (Wireframe::Edge& edge : frame.edges) {
    if (edge.from >= 0) continue;
    edge.from = edge.to = static_cast<int>(frame.vertices.size());
    frame.vertices.push_back(point_at(edge.curve, edge.start));
  }
  return charts;
}

}  // namespace nurbify
