// Branch, Prieto and Boulanger, section 4.2. Two opposite sides are divided evenly, matching points are joined by
// geodesics from fast marching, and those are smoothed as B-splines and divided evenly in turn. Here the front marches
// over a regular resampling of the patch, and the geodesics are smoothed in its coordinates, so that they can leave
// neither the patch nor the surface. The paper picks the pair of sides at random; here the other is tried if one fails.
#include "layout/geodesic/regularize.h"

#include "core/parallel.h"
#include "core/polyline.h"
#include "layout/intrinsic/fast_marching.h"
#include "spline/fit_curve.h"

namespace nurbify {
namespace {

constexpr int lambda = 8;  // the paper's density: steps along each side and each geodesic
constexpr int raster_steps = 4 * lambda;
constexpr double least_cell_area = 0.1;  // of an even cell's

// Values at even steps over the unit square, and bilinear between them.
template <class Value>
struct SquareGrid {
  int steps;
  std::vector<Value> values = std::vector<Value>((steps + 1) * (steps + 1));

  int index(int i, int j) const { return i * (steps + 1) + j; }
  Vec2 node(int index) const { return Vec2(index / (steps + 1), index % (steps + 1)) / steps; }

  Value at(const Vec2& place) const {
    const Vec2 scaled = steps * place.cwiseMax(0).cwiseMin(1);
    const int i = std::min(static_cast<int>(scaled.x()), steps - 1),
              j = std::min(static_cast<int>(scaled.y()), steps - 1);
    const double s = scaled.x() - i, t = scaled.y() - j;
    return (1 - s) * ((1 - t) * values[index(i, j)] + t * values[index(i, j + 1)]) +
           s * ((1 - t) * values[index(i + 1, j)] + t * values[index(i + 1, j + 1)]);
  }

  Value slope(const Vec2& place, int direction) const {
    const Vec2 step = Vec2::Unit(direction) / steps, ahead = (place + step).cwiseMin(1),
               behind = (place - step).cwiseMax(0);
    return (at(ahead) - at(behind)) / (ahead - behind)[direction];
  }

  std::vector<Triangle> triangles() const {
    std::vector<Triangle> all;
    for (int i = 0; i < steps; ++i) {
      for (int j = 0; j < steps; ++j) {
        all.push_back({index(i, j), index(i + 1, j), index(i + 1, j + 1)});
        all.push_back({index(i, j), index(i + 1, j + 1), index(i, j + 1)});
      }
    }
    return all;
  }
};

Vec3 barycentric_in(const Vec2& a, const Vec2& b, const Vec2& c, const Vec2& point) {
  return Vec3(cross(b - point, c - point), cross(c - point, a - point), cross(a - point, b - point)) /
         cross(b - a, c - a);
}

// The mesh over one quad. Each node takes the triangle that it lies deepest in, or least far outside.
SquareGrid<Vec3> lift_quad(const QuadLayout& layout, const Adjacency& across, int quad,
                           const std::vector<int>& triangles) {
  constexpr double reach = 0.25;
  SquareGrid<Vec3> lift{raster_steps};
  std::ranges::fill(lift.values, Vec3::Constant(NAN));
  std::vector<double> depths(lift.values.size(), -HUGE_VAL);
  for (const int t : triangles) {
    const auto& [a, b, c] = layout.mesh.triangles[t];
    std::array<Vec2, 3> flat;
    for (int k = 0; k < 3; ++k) {
      const auto& [face, uv] = layout.places[layout.mesh.triangles[t][k]];
      flat[k] = face == quad ? uv : Vec2::Constant(NAN);
      for (int side = 0; side < 4 && face != quad; ++side)
        if (across[face][side].face == quad && to_side_frame(side, uv).y() < 0.5)
          flat[k] = across_seam(side, across[face][side].side, uv);
    }
    if (!(cross(flat[1] - flat[0], flat[2] - flat[0]) > 1e-12)) continue;
    const Box2 box = bounding_box(flat);
    const double margin = std::min(reach, box.sizes().norm() + 2.0 / raster_steps);
    const Eigen::Vector2i low = (raster_steps * (box.min().array() - margin)).max(0).ceil().cast<int>(),
                          high = (raster_steps * (box.max().array() + margin)).min(raster_steps).floor().cast<int>();
    for (int i = low.x(); i <= high.x(); ++i) {
      for (int j = low.y(); j <= high.y(); ++j) {
        const int node = lift.index(i, j);
        const Vec3 weights = barycentric_in(flat[0], flat[1], flat[2], lift.node(node));
        if (weights.minCoeff() <= depths[node]) continue;
        depths[node] = weights.minCoeff();
        const std::vector<Vec3>& points = layout.mesh.points;
        lift.values[node] = weights[0] * points[a] + weights[1] * points[b] + weights[2] * points[c];
      }
    }
  }
  return lift;
}

// The places, ends included, that divide a path into so many steps of one length on the surface.
std::vector<Vec2> divide_evenly(const std::vector<Vec2>& path, const SquareGrid<Vec3>& lift, int steps) {
  std::vector<Vec3> points;
  for (const Vec2& place : path) points.push_back(lift.at(place));
  const std::vector<double> shares = shares_along(points);
  std::vector<Vec2> places{path[0]};
  for (int step = 1, k = 1; step < steps; ++step) {
    const double share = 1.0 * step / steps;
    while (k + 1 < path.size() && shares[k] < share) ++k;
    places.emplace_back(path[k - 1] + (share - shares[k - 1]) / (shares[k] - shares[k - 1]) * (path[k] - path[k - 1]));
  }
  places.push_back(path.back());
  return places;
}

// Places in the quad, even along its sides and blended between them.
SquareGrid<Vec2> with_even_sides(const SquareGrid<Vec3>& lift) {
  std::array<std::vector<Vec2>, 4> sides;
  for (int side = 0; side < 4; ++side) {
    for (int k = 0; k <= raster_steps; ++k) sides[side].push_back(from_side_frame(side, {1.0 * k / raster_steps, 0}));
    sides[side] = divide_evenly(sides[side], lift, raster_steps);
  }
  SquareGrid<Vec2> places{raster_steps};
  for (int i = 0; i <= raster_steps; ++i)
    for (int j = 0; j <= raster_steps; ++j)
      places.values[places.index(i, j)] = {
          std::lerp(sides[0][i].x(), sides[2][raster_steps - i].x(), 1.0 * j / raster_steps),
          std::lerp(sides[3][raster_steps - j].y(), sides[1][j].y(), 1.0 * i / raster_steps)};
  return places;
}

// Between two nodes of the patch, as a B-spline's points; nothing if the descent stalls.
std::vector<Vec2> smoothed_geodesic(FastMarching& front, const SquareGrid<Vec3>& patch, int from, int to) {
  constexpr double step = 0.5 / raster_steps;
  front.march({to}, [](int) { return 1.0; });
  SquareGrid<double> distances{raster_steps};
  for (int node = 0; node < distances.values.size(); ++node) distances.values[node] = front.distance(node);
  std::vector<Vec2> path{patch.node(from)};
  while ((path.back() - patch.node(to)).norm() > 4 * step) {
    const Vec2 here = path.back();
    Eigen::Matrix<double, 3, 2> tangents;
    tangents << patch.slope(here, 0), patch.slope(here, 1);
    const Vec2 uphill =
        (tangents.transpose() * tangents).inverse() * Vec2(distances.slope(here, 0), distances.slope(here, 1));
    if (!uphill.allFinite() || path.size() > 8L * raster_steps) return {};
    path.emplace_back((here - step * uphill.normalized()).cwiseMax(0).cwiseMin(1));
  }
  path.push_back(patch.node(to));
  const Curve2 curve = fit_curve(path, {.control_points = 6, .corrections = 0}).curve;
  path.clear();
  for (int k = 0; k <= raster_steps; ++k) path.push_back(evaluate(curve, 1.0 * k / raster_steps));
  return path;
}

// In the patch's coordinates, with the geodesics along `direction`; nothing if a cell is folded or crushed.
std::optional<SquareGrid<Vec2>> geodesic_net(const SquareGrid<Vec3>& patch, FastMarching& front, int direction) {
  SquareGrid<Vec2> net{lambda};
  for (int node = 0; node < net.values.size(); ++node) net.values[node] = net.node(node);
  const auto index = [&](const auto& grid, int line, int k) {
    return direction == 0 ? grid.index(k, line) : grid.index(line, k);
  };
  for (int line = 1; line < lambda; ++line) {
    const int start = line * raster_steps / lambda;
    const std::vector<Vec2> path =
        smoothed_geodesic(front, patch, index(patch, start, 0), index(patch, start, raster_steps));
    if (path.empty()) return std::nullopt;
    const std::vector<Vec2> places = divide_evenly(path, patch, lambda);
    for (int k = 0; k <= lambda; ++k) net.values[index(net, line, k)] = places[k];
  }
  for (const auto& [a, b, c] : net.triangles())
    if (!(cross(net.values[b] - net.values[a], net.values[c] - net.values[a]) > least_cell_area / square(lambda)))
      return std::nullopt;
  return net;
}

// The inverse of the net, which maps the unit square onto itself. A place on a side stays exactly on it.
Vec2 place_in_net(const SquareGrid<Vec2>& net, const std::vector<Triangle>& triangles, const Vec2& place) {
  Vec2 found = place;
  double deepest = -HUGE_VAL;
  for (const auto& [a, b, c] : triangles) {
    const Vec3 weights = barycentric_in(net.values[a], net.values[b], net.values[c], place);
    if (!(weights.minCoeff() > deepest)) continue;
    deepest = weights.minCoeff();
    found = weights[0] * net.node(a) + weights[1] * net.node(b) + weights[2] * net.node(c);
  }
  for (const int k : {0, 1})
    found[k] = std::abs(place[k] - 0.5) > 0.5 - 1e-9 ? place[k] : std::clamp(found[k], 0.0, 1.0);
  return found;
}

struct QuadNet {
  SquareGrid<Vec2> places{lambda};
  bool is_geodesic = false;
};

QuadNet net_of_quad(const SquareGrid<Vec3>& lift) {
  QuadNet result;
  SquareGrid<Vec2>& net = result.places;
  for (int node = 0; node < net.values.size(); ++node) net.values[node] = net.node(node);
  if (!std::ranges::all_of(lift.values, [](const Vec3& point) { return point.allFinite(); })) return result;
  const SquareGrid<Vec2> even = with_even_sides(lift);
  SquareGrid<Vec3> patch{raster_steps};
  for (std::size_t node = 0; node < patch.values.size(); ++node) patch.values[node] = lift.at(even.values[node]);
  FastMarching front(make_intrinsic(Scan{patch.values, patch.triangles()}, std::vector(patch.values.size(), 1.0)));
  for (int direction = 0; direction < 2 && !result.is_geodesic; ++direction) {
    const std::optional<SquareGrid<Vec2>> found = geodesic_net(patch, front, direction);
    if (found) result = {*found, true};
  }
  for (Vec2& place : net.values) place = even.at(place);
  return result;
}

}  // namespace

std::vector<int> regularize_by_geodesics(QuadLayout& layout) {
  const Adjacency across = adjacency_of(layout.quads, layout.seams);
  std::vector<std::vector<int>> triangles_of(layout.quads);
  for (int t = 0; t < layout.mesh.triangles.size(); ++t)
    for (const int vertex : layout.mesh.triangles[t])
      if (std::vector<int>& own = triangles_of[layout.places[vertex].face]; own.empty() || own.back() != t)
        own.push_back(t);
  std::vector<QuadNet> nets(layout.quads);
  parallel_for(
      nets.size(), [&](int quad) { nets[quad] = net_of_quad(lift_quad(layout, across, quad, triangles_of[quad])); }, 1);
  const std::vector<Triangle> cells = nets[0].places.triangles();
  parallel_for(layout.places.size(), [&](std::size_t vertex) {
    Place& place = layout.places[vertex];
    place.uv = place_in_net(nets[place.face].places, cells, place.uv);
  });
  std::vector<int> fallbacks;
  for (int quad = 0; quad < layout.quads; ++quad)
    if (!nets[quad].is_geodesic) fallbacks.push_back(quad);
  return fallbacks;
}

}  // namespace nurbify
