#include "scan/outline.h"

#include <map>

#include <algorithm>

#include "core/disjoint_sets.h"
#include "core/parallel.h"
#include "core/sorting.h"
#include "mesh/topology.h"
#include "scan/neighbours.h"

namespace nurbify {

Vec2 Polygon::operator[](int index) const {
  const int turns = (index >= 0 ? index : index - size() + 1) / size();
  return points[index - turns * size()] + Vec2(turns * shift, 0);
}

double Polygon::area() const {
  double sum = 0;
  for (int i = 0; i < size(); ++i) sum += ((*this)[i].x() - (*this)[i + 1].x()) * ((*this)[i].y() + (*this)[i + 1].y());
  return sum / 2;
}

bool surrounds(const Polygon& polygon, const Vec2& point, double period) {
  const Vec2 near = polygon[0] + flat_offset(polygon[0], point, period);
  double winding = 0;
  for (int i = 0; i < polygon.size(); ++i) winding += signed_angle(polygon[i] - near, polygon[i + 1] - near);
  return std::abs(winding) > pi;
}

std::vector<Vec3> in_space(std::span<const Vec2> flat) {
  std::vector<Vec3> points;
  points.reserve(flat.size());
  for (const Vec2& point : flat) points.push_back(in_space(point));
  return points;
}

ClosedPath path_of(const Polygon& polygon) { return ClosedPath(in_space(polygon.points), {polygon.shift, 0, 0}); }

std::vector<FlatRegion> flat_regions(const std::vector<Triangle>& triangles, std::span<const Vec2> flat,
                                     double period) {
  const Scan mesh{std::vector<Vec3>(flat.size()), triangles};
  DisjointSets pieces(static_cast<int>(flat.size()));
  for (const auto& [a, b, c] : triangles) {
    pieces.join(a, b);
    pieces.join(a, c);
  }
  std::vector<FlatRegion> regions;
  std::map<int, std::size_t> region_of_root;
  for (const std::vector<int>& loop : border_loops(mesh)) {
    Polygon polygon{{flat[loop[0]]}};
    for (std::size_t i = 1; i <= loop.size(); ++i)
      polygon.points.push_back(polygon.points.back() +
                               flat_offset(flat[loop[i - 1]], flat[loop[i % loop.size()]], period));
    if (period > 0) polygon.shift = period * std::round((polygon.points.back() - polygon.points[0]).x() / period);
    polygon.points.pop_back();
    const auto [known, is_new] = region_of_root.try_emplace(pieces.root(loop[0]), regions.size());
    if (is_new) regions.emplace_back();
    regions[known->second].push_back(std::move(polygon));
  }
  for (FlatRegion& region : regions) {
    sort_by(
        region, [](const Polygon& polygon) { return std::abs(polygon.area()); }, Order::falling);
    sort_by(
        region, [](const Polygon& polygon) { return polygon.shift == 0 ? -HUGE_VAL : polygon.shift; }, Order::falling);
  }
  sort_by(
      regions,
      [](const FlatRegion& region) {
        double area = 0;
        for (const Polygon& polygon : region) area += polygon.area();
        return area;
      },
      Order::falling);
  return regions;
}

void widen_to_include(std::vector<FlatRegion>& regions, std::span<const Vec2> points, double period) {
  struct Edge {
    Vec2 from, along;
    double reach;
    std::vector<Vec2> outside;  // offsets from `from`
  };
  const auto lifted = [&](const Vec2& point) {  // onto the tube, so that distances wrap
    if (period == 0) return in_space(point);
    const double radius = period / (2 * pi);
    return Vec3(radius * std::cos(point.x() / radius), point.y(), radius * std::sin(point.x() / radius));
  };
  std::vector<Edge> edges;
  std::vector<Vec3> middles;
  for (const FlatRegion& region : regions) {
    for (const Polygon& polygon : region) {
      const double reach = 2 * path_of(polygon).length() / polygon.size();
      for (int i = 0; i < polygon.size(); ++i) {
        edges.push_back({polygon[i], polygon[i + 1] - polygon[i], reach});
        middles.push_back(lifted((polygon[i] + polygon[i + 1]) / 2));
      }
    }
  }
  const PointIndex index(middles);
  std::vector<int> passed(points.size(), -1);  // the edge that each point lies outside of
  parallel_for(points.size(), [&](std::size_t i) {
    thread_local std::vector<Neighbour> found;
    const Vec2& point = points[i];
    index.nearest(lifted(point), 4, found);
    const auto distance_to = [&](const Neighbour& neighbour) {
      const Edge& edge = edges[neighbour.index];
      const Vec2 offset = flat_offset(edge.from, point, period);
      return (offset - std::clamp(offset.dot(edge.along) / edge.along.squaredNorm(), 0.0, 1.0) * edge.along).norm();
    };
    const auto lead_of = [&](const Neighbour& neighbour) {
      const Edge& edge = edges[neighbour.index];
      return cross(flat_offset(edge.from, point, period), edge.along.normalized());
    };
    // Beside a vertex two edges are equally near, and the one that the point faces more squarely knows its side.
    const Neighbour nearest =
        std::ranges::min(found, {}, [&](const Neighbour& n) { return distance_to(n) - 1e-6 * std::abs(lead_of(n)); });
    const double reach = edges[nearest.index].reach;
    if (lead_of(nearest) > 1e-9 * reach && distance_to(nearest) < reach) passed[i] = nearest.index;
  });
  for (std::size_t i = 0; i < points.size(); ++i)
    if (passed[i] >= 0) edges[passed[i]].outside.push_back(flat_offset(edges[passed[i]].from, points[i], period));
  auto edge = edges.begin();
  for (FlatRegion& region : regions) {
    for (Polygon& polygon : region) {
      std::vector<Vec2> wider;
      for (int i = 0; i < polygon.size(); ++i, ++edge) {
        std::ranges::sort(edge->outside, {}, [&](const Vec2& offset) { return offset.dot(edge->along); });
        edge->outside.push_back(edge->along);
        std::vector<Vec2> hull{Vec2::Zero()};
        for (const Vec2& next : edge->outside) {
          while (hull.size() > 1 && cross(hull.back() - hull.end()[-2], next - hull.back()) <= 0) hull.pop_back();
          hull.push_back(next);
        }
        for (std::size_t k = 0; k + 1 < hull.size(); ++k) wider.emplace_back(edge->from + hull[k]);
      }
      polygon.points = std::move(wider);
    }
  }
}

Polygon close_inlets(const Polygon& polygon, double width) {
  // A concave right angle has a shore of 1.41 times its mouth, and is a corner.
  constexpr double least_detour = 1.6, longest_shore = 10;
  std::vector<char> dropped(polygon.size());
  for (int first = 0; first < polygon.size(); ++first) {
    if (dropped[first]) continue;
    int last = first;
    double shore = 0;
    for (int i = first + 1;
         i < first + polygon.size() / 3 && shore < longest_shore * width && !dropped[i % polygon.size()]; ++i) {
      shore += (polygon[i] - polygon[i - 1]).norm();
      const Vec2 mouth = polygon[i] - polygon[first];
      bool is_inlet = mouth.norm() < width && shore > least_detour * mouth.norm();
      for (int k = first + 1; k < i && is_inlet; ++k) is_inlet = cross(mouth, polygon[k] - polygon[first]) >= 0;
      if (is_inlet) last = i;
    }
    for (int k = first + 1; k < last; ++k) dropped[k % polygon.size()] = true;
  }
  Polygon closed{{}, polygon.shift};
  for (int i = 0; i < polygon.size(); ++i)
    if (!dropped[i]) closed.points.push_back(polygon[i]);
  return closed;
}

bool polygons_cross(const std::vector<Polygon>& polygons, double period) {
  struct Edge {
    Vec2 from, to;
    double low() const { return std::min(from.x(), to.x()); }
  };
  std::vector<Edge> edges;
  for (const Polygon& polygon : polygons) {
    for (int i = 0; i < polygon.size(); ++i) {
      Edge edge{polygon[i], polygon[i + 1]};
      if (period > 0) {
        const Vec2 turn(period, 0), home = std::floor(edge.low() / period) * turn;
        edge = {edge.from - home, edge.to - home};
        if (std::max(edge.from.x(), edge.to.x()) > period) edges.push_back({edge.from - turn, edge.to - turn});
      }
      edges.push_back(edge);
    }
  }
  std::ranges::sort(edges, {}, &Edge::low);
  // Edges that share an end must not count, and after wrapping they share it only to rounding.
  const auto straddles = [](const Edge& line, const Edge& edge) {
    const Vec2 along = line.to - line.from;
    const double a = cross(along, edge.from - line.from), b = cross(along, edge.to - line.from);
    return a * b < 0 && std::min(std::abs(a), std::abs(b)) > 1e-9 * along.squaredNorm();
  };
  for (auto a = edges.begin(); a != edges.end(); ++a)
    for (auto b = a + 1; b != edges.end() && b->low() <= std::max(a->from.x(), a->to.x()); ++b)
      if (straddles(*a, *b) && straddles(*b, *a)) return true;
  return false;
}

}  // namespace nurbify
