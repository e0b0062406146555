// Each inner vertex is put at the mean-value combination of its neighbours (Floater 2003; Tekumalla 2005, chapter 6),
// with the outline on a convex curve or the rims on two lines, and a fan of triangles across each hole. The weights are
// positive, so the map is one-to-one. It squeezes deep parts badly, and so is only the start for even_out_stretch().
#include "param/mean_value.h"

#include <algorithm>
#include <queue>

#include "core/random.h"
#include "core/sorting.h"
#include "mesh/topology.h"
#include "param/convex_border.h"
#include "param/flat_mesh.h"
#include "scan/outline.h"
#include "spline/curve_foot.h"

namespace nurbify {
namespace {

using Border = std::vector<int>;

// Adding a little to all three lengths makes even a sliver a proper triangle (Sharp and Crane 2020).
std::array<Vec2, 3> laid_flat(const Vec3& a, const Vec3& b, const Vec3& c, double least_padding) {
  Vec3 lengths((b - a).norm(), (c - b).norm(), (a - c).norm());
  lengths.array() += std::max(least_padding, 2.002 * lengths.maxCoeff() - lengths.sum());
  const double x = (square(lengths[0]) + square(lengths[2]) - square(lengths[1])) / (2 * lengths[0]);
  return {Vec2(0, 0), Vec2(lengths[0], 0), Vec2(x, std::sqrt(square(lengths[2]) - x * x))};
}

FlatMesh with_holes_spanned(const HalfEdgeMesh& mesh, std::span<const Border> holes) {
  const double padding = 0.01 * std::sqrt(surface_area(mesh) / static_cast<double>(mesh.triangles.size()));
  FlatMesh flat{static_cast<int>(mesh.points.size())};
  for (const Triangle& t : mesh.triangles)
    flat.triangles.push_back({t, laid_flat(mesh.points[t[0]], mesh.points[t[1]], mesh.points[t[2]], padding)});
  for (const Border& hole : holes) {
    Vec3 centre = Vec3::Zero();
    for (const int vertex : hole) centre += mesh.points[vertex] / hole.size();
    for (std::size_t i = 0; i < hole.size(); ++i) {
      const int from = hole[(i + 1) % hole.size()], to = hole[i];
      flat.triangles.push_back(
          {{from, to, flat.vertices}, laid_flat(mesh.points[from], mesh.points[to], centre, padding), {}, 0.02});
    }
    ++flat.vertices;
  }
  return flat;
}

// Cuts the tube along the shortest strip of triangles from rim to rim, and rotates each rim to start at the cut.
void cut_open(const HalfEdgeMesh& mesh, Border& lower, Border& upper, FlatMesh& flat) {
  std::vector<signed char> rim(mesh.points.size(), -1);
  for (const int vertex : lower) rim[vertex] = 0;
  for (const int vertex : upper) rim[vertex] = 1;
  const auto middle = [&](int h) -> Vec3 { return (mesh.points[tail(mesh, h)] + mesh.points[head(mesh, h)]) / 2; };
  using Step = std::pair<double, int>;  // the distance, and the half-edge to leave by
  std::priority_queue<Step, std::vector<Step>, std::greater<>> queue;
  std::vector<int> entry(mesh.triangles.size(), -1);
  const auto enter = [&](int h, double distance) {
    if (entry[h / 3] >= 0) return;
    entry[h / 3] = h;
    for (const int exit : {next_half_edge(h), previous_half_edge(h)})
      queue.emplace(distance + (middle(exit) - middle(h)).norm(), exit);
  };
  for (int h = 0; h < mesh.twins.size(); ++h)
    if (mesh.twins[h] < 0 && rim[tail(mesh, h)] == 0) enter(h, 0);
  while (!(mesh.twins[queue.top().second] < 0 && rim[tail(mesh, queue.top().second)] == 1)) {
    const auto [distance, exit] = queue.top();
    queue.pop();
    if (mesh.twins[exit] >= 0) enter(mesh.twins[exit], distance);
  }
  int exit = queue.top().second, entered = -1;
  std::rotate(upper.begin(), std::ranges::find(upper, head(mesh, exit)), upper.end());
  for (; exit >= 0; exit = mesh.twins[entered]) {
    entered = entry[exit / 3];
    // The vertices to the right of the cut start the period, so for this triangle they lie one period on.
    flat.triangles[exit / 3].turns[next_half_edge(entered) % 3] = flat.triangles[exit / 3].turns[exit % 3] = 1;
  }
  std::rotate(lower.begin(), std::ranges::find(lower, head(mesh, entered)), lower.end());
}

void pin(const Border& border, const std::vector<Vec2>& positions, FlatPoints& points, std::vector<char>& pinned) {
  for (std::size_t i = 0; i < border.size(); ++i) {
    points.row(border[i]) = positions[i];
    pinned[border[i]] = true;
  }
}

// From `start` along `way`, spaced by chord length.
std::vector<Vec2> along_line(const std::vector<Vec3>& rim, const Vec2& start, const Vec2& way) {
  std::vector<Vec2> positions;
  for (const double share : chord_shares(rim)) positions.emplace_back(start + share * way);
  return positions;
}

Vec2 nearest_on_sides(const Sides& sides, const Vec3& point) {
  std::pair<double, Vec2> best{HUGE_VAL, Vec2::Zero()};
  for (const int direction : {0, 1}) {
    for (const int end : {0, 1}) {
      const CurveFoot foot = closest_point(sides[direction][end], point);
      if (foot.distance < best.first) best = {foot.distance, direction == 0 ? Vec2(foot.t, end) : Vec2(end, foot.t)};
    }
  }
  return best.second;
}

void solve_mean_values(const FlatMesh& mesh, const std::vector<char>& pinned, FlatPoints& points) {
  std::vector<Triplet> entries;
  Eigen::MatrixXd right_side = points;
  for (int vertex = 0; vertex < mesh.vertices; ++vertex)
    if (pinned[vertex]) entries.emplace_back(vertex, vertex, 1);
  for (const FlatTriangle& triangle : mesh.triangles) {
    for (int k = 0; k < 3; ++k) {
      const int vertex = triangle.vertices[k];
      if (pinned[vertex]) continue;
      const auto edge = [&](int other) -> Vec2 { return triangle.corners[other % 3] - triangle.corners[k]; };
      const double half_tangent = std::tan(signed_angle(edge(k + 1), edge(k + 2)) / 2);
      for (const int other : {(k + 1) % 3, (k + 2) % 3}) {
        const double weight = half_tangent / edge(other).norm();
        entries.emplace_back(vertex, vertex, weight);
        entries.emplace_back(vertex, triangle.vertices[other], -weight);
        right_side(vertex, 0) += weight * (triangle.turns[other] - triangle.turns[k]) * mesh.period;
      }
    }
  }
  const SparseMatrix matrix = from_triplets(mesh.vertices, mesh.vertices, entries);
  points = solve_unsymmetric(matrix, right_side);
}

Chart chart_of(const HalfEdgeMesh& mesh, const FlatPoints& points, double period) {
  Chart chart{Parameterization::mean_value, {}, period};
  for (int vertex = 0; vertex < mesh.points.size(); ++vertex) {
    Vec2& point = chart.flat.emplace_back(points.row(vertex));
    if (period > 0) point.x() -= period * std::floor(point.x() / period);
  }
  return chart;
}

}  // namespace

double border_length(const Scan& mesh, const Border& border) { return ClosedPath(pick(mesh.points, border)).length(); }

std::vector<Border> borders_by_length(const HalfEdgeMesh& mesh) {
  std::vector<Border> borders = border_loops(mesh);
  sort_by(
      borders, [&](const Border& border) { return border_length(mesh, border); }, Order::falling);
  return borders;
}

std::vector<Vec2> mean_value_map(const HalfEdgeMesh& mesh, const std::vector<Vec2>& outline) {
  const std::vector<Border> borders = borders_by_length(mesh);
  FlatMesh flat = with_holes_spanned(mesh, std::span(borders).subspan(1));
  FlatPoints points = FlatPoints::Zero(flat.vertices, 2);
  flat.pinned.resize(flat.vertices);
  pin(borders[0], outline, points, flat.pinned);
  solve_mean_values(flat, flat.pinned, points);
  // A triangle with all its corners on one side has no area, and nothing can give it any.
  std::erase_if(flat.triangles, [&](const FlatTriangle& triangle) {
    const Vec2 origin = flat_corner(flat, points, triangle, 0);
    return cross(flat_corner(flat, points, triangle, 1) - origin, flat_corner(flat, points, triangle, 2) - origin) <
           1e-14;
  });
  even_out_stretch(flat, points);
  return chart_of(mesh, points, 0).flat;
}

std::vector<Vec2> mean_value_parameters(const HalfEdgeMesh& mesh, const Sides& sides) {
  const Vec2 lengths = side_lengths(sides);
  const std::vector<Border> borders = borders_by_length(mesh);
  std::vector<Vec2> outline;
  for (const int vertex : borders[0])
    outline.emplace_back(nearest_on_sides(sides, mesh.points[vertex]).cwiseProduct(lengths));
  std::vector<Vec2> uv = mean_value_map(mesh, outline);
  for (Vec2& place : uv) place = place.cwiseQuotient(lengths).cwiseMax(0).cwiseMin(1);
  return uv;
}

MeshChart mean_value_chart(const HalfEdgeMesh& mesh, bool tube, double hopeless) {
  std::vector<Border> borders = borders_by_length(mesh);
  FlatMesh spanned = with_holes_spanned(mesh, std::span(borders).subspan(tube ? 2 : 1));
  FlatPoints start = FlatPoints::Zero(spanned.vertices, 2);
  std::vector<char> pinned(spanned.vertices);
  const double area = surface_area(mesh);
  if (tube) {
    cut_open(mesh, borders[0], borders[1], spanned);
    const double period = spanned.period = (border_length(mesh, borders[0]) + border_length(mesh, borders[1])) / 2;
    pin(borders[0], along_line(pick(mesh.points, borders[0]), {0, 0}, {period, 0}), start, pinned);
    pin(borders[1], along_line(pick(mesh.points, borders[1]), {period, area / period}, {-period, 0}), start, pinned);
  } else {
    pin(borders[0], convex_border(pick(mesh.points, borders[0]), std::sqrt(area / pi)), start, pinned);
  }
  solve_mean_values(spanned, pinned, start);
  if (tube) rescale_axes(spanned, start);

  // Free holes take their true shapes, but may overlap; spanned ones cannot. If even the outline overlaps itself,
  // the start is kept, and its stretch tells the caller what that is worth.
  FlatMesh open{static_cast<int>(mesh.points.size()),
                {spanned.triangles.begin(), spanned.triangles.begin() + std::ssize(mesh.triangles)},
                spanned.period};
  const double first_stretch = stretch_of(open, start);
  for (const FlatMesh* flat : {&open, &spanned}) {
    if (first_stretch > hopeless) break;
    FlatPoints points = start.topRows(flat->vertices);
    even_out_stretch(*flat, points);
    Chart chart = chart_of(mesh, points, spanned.period);
    if (!polygons_cross(flat_regions(mesh.triangles, chart.flat, chart.period)[0], chart.period))
      return {std::move(chart), stretch_of(open, points)};
    if (spanned.vertices == open.vertices) break;
  }
  return {chart_of(mesh, start, spanned.period), first_stretch};
}

}  // namespace nurbify
