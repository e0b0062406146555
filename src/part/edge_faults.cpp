#include "part/edge_faults.h"

#include "analytic/surfaces.h"
#include "core/polyline.h"

namespace nurbify {
namespace {

bool is_exact_face(const Wireframe& frame, int face) { return face >= 0 && !frame.spline_of(face); }

std::vector<Vec3> points_along(const Wireframe::Edge& edge, int steps) {
  std::vector<Vec3> points;
  for (int i = 0; i <= steps; ++i) points.push_back(edge.point(1.0 * i / steps));
  return points;
}

struct EdgeChord {
  Vec3 from, to;
  const Wireframe::Edge* edge;
};

std::vector<EdgeChord> chords_of(const Wireframe& frame, double step) {
  constexpr int fewest = 8, most = 2000;
  std::vector<EdgeChord> chords;
  for (const Wireframe::Edge& edge : frame.edges) {
    const double wanted = distances_along(points_along(edge, fewest)).back() / step;
    if (!std::isfinite(wanted)) continue;
    std::vector<Vec3> points = points_along(edge, static_cast<int>(std::clamp<double>(wanted, fewest, most)));
    if (edge.from >= 0)
      std::tie(points.front(), points.back()) = std::pair(frame.vertices[edge.from], frame.vertices[edge.to]);
    if (edge.from < 0) points.back() = points.front();
    for (std::size_t i = 1; i < points.size(); ++i) chords.push_back({points[i - 1], points[i], &edge});
  }
  return chords;
}

bool cross_as_seen(const EdgeChord& a, const EdgeChord& b, const Vec3& view) {
  const auto straddles = [&](const EdgeChord& own, const EdgeChord& other) {
    const Vec3 side = view.cross(own.to - own.from);
    return side.dot(other.from - own.from) * side.dot(other.to - own.from) < 0;
  };
  return straddles(a, b) && straddles(b, a);
}

}  // namespace

std::vector<Fault> find_loose_edges(const Wireframe& frame, double gap) {
  std::vector<Fault> faults;
  for (const Wireframe::Edge& edge : frame.edges) {
    if (edge.curve.type != CurveType::spline || !is_exact_face(frame, edge.left) || !is_exact_face(frame, edge.right))
      continue;
    std::vector<Vec3> places = points_along(edge, 4 * edge.curve.spline.knots.count());
    std::erase_if(places, [&](const Vec3& point) {
      return std::max(distance_to(frame.faces[edge.left], point), distance_to(frame.faces[edge.right], point)) < gap;
    });
    if (!places.empty()) faults.push_back({{edge.left, edge.right}, std::move(places)});
  }
  return faults;
}

std::vector<std::vector<Vec3>> find_pinches(const Wireframe& frame) {
  std::map<std::pair<int, int>, int> ends;
  std::vector<std::vector<Vec3>> pinches(frame.faces.size());
  for (const Wireframe::Edge& edge : frame.edges)
    for (const int face : {edge.left, edge.right})
      for (const int vertex : {edge.from, edge.to})
        if (face >= 0 && vertex >= 0 && ++ends[{face, vertex}] == 3) pinches[face].push_back(frame.vertices[vertex]);
  return pinches;
}

std::vector<std::vector<Vec3>> find_tangles(const Wireframe& frame, double step, bool only_free) {
  std::vector<std::vector<Vec3>> tangles(frame.faces.size());
  const std::vector<EdgeChord> chords = chords_of(frame, step);
  if (chords.empty()) return tangles;
  std::vector<Vec3> starts;
  for (const EdgeChord& chord : chords) starts.push_back(chord.from);
  const PointIndex index(starts);
  const auto is_free = [&](const EdgeChord& chord) {
    return !is_exact_face(frame, chord.edge->left) || !is_exact_face(frame, chord.edge->right);
  };
  std::vector<Neighbour> near;
  for (int i = 0; i < chords.size(); ++i) {
    const EdgeChord& own = chords[i];
    index.within(own.from, 4 * step, near);
    for (const int face : {own.edge->left, own.edge->right}) {
      if (face < 0 || (only_free && !is_exact_face(frame, face))) continue;
      const Vec3 view = offset_from(frame, face, own.from).normal;
      for (const Neighbour& neighbour : near) {
        const EdgeChord& other = chords[neighbour.index];
        const bool shares_end =
            own.from == other.from || own.from == other.to || own.to == other.from || own.to == other.to;
        if (neighbour.index > i && !shares_end && (other.edge->left == face || other.edge->right == face) &&
            (!only_free || is_free(own) || is_free(other)) && cross_as_seen(own, other, view))
          tangles[face].push_back((own.from + other.from) / 2);
      }
    }
  }
  return tangles;
}

}  // namespace nurbify
