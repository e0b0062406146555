#include "param/outline_sides.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <numeric>

#include "core/random.h"
#include "core/sorting.h"
#include "fit/trim/trim_curve.h"
#include "mesh/mesh.h"
#include "param/mean_value.h"
#include "scan/principal_axes.h"
#include "spline/knots.h"

namespace nurbify {
namespace {

constexpr double farthest_corner = 0.02;  // of the outline's length
constexpr double least_corner_turn = radians(25);

// The smooth curve that the trimming step would lay round the chart.
Outline flat_outline(const Scan& scan, const Chart& chart, double tolerance) {
  const std::vector<FlatRegion> regions =
      flat_regions(scan.triangles.empty() ? cover_points(chart.flat, 0) : scan.triangles, chart.flat, 0);
  if (regions.empty()) throw InputError("the points have no outline");
  const double length = path_of(regions[0][0]).length();
  const TrimLoop loop = enclose(regions[0][0], tolerance, HUGE_VAL, radians(20));
  Outline outline;
  for (std::size_t i = 0; i < loop.size(); ++i) {
    const Curve2 &curve = loop[i], &before = loop[(i + loop.size() - 1) % loop.size()];
    const double start = curve.knots.start(), end = curve.knots.end();
    if (std::abs(signed_angle(evaluate(before, before.knots.end(), 1), evaluate(curve, start, 1))) > 1e-3)
      outline.corners.push_back(static_cast<int>(outline.points.size()));
    for (int k = 0, steps = 4 + static_cast<int>(600 * (end - start) / length); k < steps; ++k)
      outline.points.push_back(in_space(evaluate(curve, std::lerp(start, end, 1.0 * k / steps))));
  }
  return outline;
}

std::vector<Vec3> stretch(const std::vector<Vec3>& loop, int from, int to) {
  std::vector<Vec3> points{loop[from]};
  for (int i = from; points.size() == 1 || i != to;)
    points.push_back(loop[i = (i + 1) % static_cast<int>(loop.size())]);
  return points;
}

std::vector<int> four_own_corners(const Outline& outline) {
  const ClosedPath path(outline.points);
  std::vector<int> cuts = outline.corners;
  sort_by(
      cuts, [&](int vertex) { return path.turn_at(vertex); }, Order::falling);
  cuts.resize(std::min<std::size_t>(4, cuts.size()));
  const auto nearest_to = [&](double distance) {
    const auto away = [&](int vertex) {
      return std::abs(std::remainder(path.distance(vertex) - distance, path.length()));
    };
    int nearest = 0;
    for (int i = 0; i < path.size(); ++i) nearest = away(i) < away(nearest) ? i : nearest;
    return nearest;
  };
  if (cuts.empty()) {
    // An oval's ends come in the middle of two sides.
    const Vec3 centre = principal_axes(outline.points).centre;
    const auto end = std::ranges::max_element(outline.points, {}, [&](const Vec3& p) { return (p - centre).norm(); });
    cuts.push_back(nearest_to(path.distance(static_cast<int>(end - outline.points.begin())) + path.length() / 8));
  }
  std::ranges::sort(cuts);
  const std::vector<int> own = cuts;
  std::vector<int> parts(own.size(), 1);
  const auto part_length = [&](std::size_t k) {
    const double end = k + 1 < own.size() ? path.distance(own[k + 1]) : path.distance(own[0]) + path.length();
    return (end - path.distance(own[k])) / parts[k];
  };
  for (std::size_t count = own.size(); count < 4; ++count) {
    std::size_t longest = 0;
    for (std::size_t k = 1; k < own.size(); ++k) longest = part_length(k) > part_length(longest) ? k : longest;
    ++parts[longest];
  }
  for (std::size_t k = 0; k < own.size(); ++k)
    for (int part = 1; part < parts[k]; ++part)
      cuts.push_back(nearest_to(path.distance(own[k]) + part * part_length(k)));
  std::ranges::sort(cuts);
  if (std::ranges::adjacent_find(cuts) != cuts.end())
    throw InputError("the scan's outline has too few points for four sides; give --boundary");
  return cuts;
}

// Where the outline runs straight through a corner, the surface would have no tangent plane. A small ear gives it one.
void sharpen(std::vector<Vec3>& loop, int corner) {
  const ClosedPath path(loop);
  const double missing = least_corner_turn - path.turn_at(corner), s = path.distance(corner),
               reach = path.length() / 30;
  if (missing <= 0) return;
  const Vec3 along = (path.at(s + reach) - path.at(s - reach)).normalized();
  Vec3 outward = 2 * loop[corner] - path.at(s - 4 * reach) - path.at(s + 4 * reach);
  outward = (outward - outward.dot(along) * along).normalized();
  for (int i = 0; i < path.size(); ++i) {
    const double nearness = 1 - std::abs(std::remainder(path.distance(i) - s, path.length())) / reach;
    if (nearness > 0) loop[i] += reach * missing / 4 * square(nearness) * outward;
  }
}

// The sides from four of the outline's stretches between corners, each run on straight to meet the next; none if two
// do not meet ahead.
std::vector<Curve3> run_on_to_meet(const Outline& outline, const std::array<int, 4>& chosen) {
  std::array<std::vector<Vec3>, 4> sides;
  for (int k = 0; k < 4; ++k)
    sides[k] =
        stretch(outline.points, outline.corners[chosen[k]], outline.corners[(chosen[k] + 1) % outline.corners.size()]);
  for (int k = 0; k < 4; ++k) {
    std::vector<Vec3>&before = sides[k], &after = sides[(k + 1) % 4];
    const Vec3 from = before.back(), to = after.front();
    if (from == to) continue;
    const Vec3 ahead = (from - before.end()[-1 - std::ssize(before) / 8 - 1]).normalized(),
               back = (to - after[after.size() / 8 + 1]).normalized();
    const double sine = back.cross(ahead).z();
    const double forward = back.cross(to - from).z() / sine, backward = ahead.cross(to - from).z() / sine;
    if (!(sine > 0.4 && forward > 0 && backward > 0)) return {};
    const Vec3 corner = from + forward * ahead;
    constexpr int steps = 30;
    for (int step = 1; step <= steps; ++step) {
      before.emplace_back(corner + (from - corner) * (steps - step) / steps);
      after.insert(after.begin(), corner + (to - corner) * (steps - step) / steps);
    }
  }
  return {polyline(sides[0]), polyline(sides[1]), polyline(sides[2]), polyline(sides[3])};
}

Polygon polygon_of(const std::vector<Curve3>& sides) {
  Polygon polygon;
  for (const Curve3& side : sides)
    for (std::size_t i = 0; i + 1 < side.points.size(); ++i) polygon.points.emplace_back(side.points[i].head<2>());
  return polygon;
}

}  // namespace

Curve3 polyline(std::vector<Vec3> points) {
  return {uniform_knots(1, static_cast<int>(points.size()) - 1), std::move(points)};
}

Outline mesh_outline(const HalfEdgeMesh& mesh, double tolerance) {
  const std::vector<std::vector<int>> borders = borders_by_length(mesh);
  if (borders.empty()) throw InputError("the scan is a closed object, and has no outline to take four sides from");
  Outline outline{pick(mesh.points, borders[0])};
  const ClosedPath path(outline.points);
  outline.corners = path.corners(path.corner_reach(tolerance));
  return outline;
}

Outline cloud_outline(const std::vector<Vec3>& points, const Chart& chart, double tolerance, int neighbours) {
  Outline outline = flat_outline({}, chart, tolerance);
  const ChartLifter lift(chart.flat, points, 2 * neighbours);
  for (Vec3& point : outline.points) point = lift(point.head<2>());
  return outline;
}

std::vector<int> corners_on(const Outline& outline, const std::vector<Vec3>& corners, double scale) {
  const ClosedPath path(outline.points);
  std::vector<int> cuts;
  for (const Vec3& corner : corners) {
    const auto distance = [&](int vertex) { return (outline.points[vertex] - corner).norm(); };
    int nearest = 0;
    for (int i = 0; i < path.size(); ++i) nearest = distance(i) < distance(nearest) ? i : nearest;
    const double limit = std::max(farthest_corner * path.length(), path.length() / path.size());
    if (distance(nearest) > limit)
      throw InputError(fmt::format("corner {} lies {:.3g} from the scan's outline, and may lie at most {:.3g}",
                                   cuts.size() + 1, scale * distance(nearest), scale * limit));
    // A corner that was picked by eye means the true one beside it.
    for (const int found : outline.corners) nearest = distance(found) < limit / 2 ? found : nearest;
    cuts.push_back(nearest);
  }
  std::ranges::sort(cuts);
  if (std::ranges::adjacent_find(cuts) != cuts.end())
    throw InputError("two of the corners are at the same place on the outline");
  return cuts;
}

std::vector<Curve3> cut_into_sides(const Outline& outline, const std::vector<Vec3>& corners, double scale) {
  const std::vector<int> cuts = corners.empty() ? four_own_corners(outline) : corners_on(outline, corners, scale);
  std::vector<Vec3> loop = outline.points;
  for (const int cut : cuts) sharpen(loop, cut);
  std::vector<Curve3> sides;
  for (int k = 0; k < 4; ++k) sides.push_back(polyline(stretch(loop, cuts[k], cuts[(k + 1) % 4])));
  return sides;
}

Sides enclosing_sides(const Scan& scan, const Chart& chart, double tolerance) {
  const Outline outline = flat_outline(scan, chart, tolerance);
  const Box3 box = bounding_box(outline.points);
  const std::array corners{box.corner(Box3::BottomLeft), box.corner(Box3::BottomRight), box.corner(Box3::TopRight),
                           box.corner(Box3::TopLeft)};
  std::vector<Curve3> best;
  for (int k = 0; k < 4; ++k) best.push_back(polyline({corners[k], corners[(k + 1) % 4]}));

  const int count = static_cast<int>(outline.corners.size());
  const Polygon whole = polygon_of({polyline(outline.points)});
  for (unsigned subset = 0; count <= 12 && subset < 1U << count; ++subset) {
    if (std::popcount(subset) != 4) continue;
    std::array<int, 4> chosen{};
    for (int piece = 0, k = 0; piece < count; ++piece)
      if (subset >> piece & 1) chosen[k++] = piece;
    const std::vector<Curve3> sides = run_on_to_meet(outline, chosen);
    if (sides.empty()) continue;
    const Polygon polygon = polygon_of(sides);
    const auto is_inside = [&](const Vec2& point) {
      return surrounds(polygon, point, 0) || std::ranges::count(polygon.points, point) > 0;
    };
    if (polygon.area() > 0 && polygon.area() < polygon_of(best).area() && !polygons_cross({polygon}, 0) &&
        std::ranges::all_of(whole.points, is_inside))
      best = sides;
  }
  const Sides sides = arrange_sides(best, 3, 3 * tolerance);
  const bool anticlockwise =
      (sides[0][0].points.back() - sides[0][0].points[0]).cross(sides[1][0].points.back() - sides[1][0].points[0]).z() >
      0;
  return anticlockwise ? sides : transposed(sides);
}

}  // namespace nurbify
