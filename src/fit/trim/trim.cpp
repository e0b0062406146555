#include "fit/trim/trim.h"

#include "brep/trim_loops.h"
#include "core/geometry.h"
#include "core/parallel.h"
#include "core/sorting.h"
#include "fit/trim/round_hole.h"
#include "fit/trim/trim_curve.h"
#include "scan/close_regions.h"
#include "spline/change_basis.h"

namespace nurbify {
namespace {

constexpr int max_tightenings = 4;

struct Loop {
  Polygon polygon;
  bool is_hole;           // or a second rim
  bool is_round = false;  // may be, until it has been shaped
  int tightenings = 0;    // beyond max_tightenings the curves are the polygon itself
  TrimLoop curves;
  Polygon flattened;
};

TrimLoop straight_edges(const Polygon& polygon) {
  TrimLoop loop;
  for (int i = 0; i < polygon.size(); ++i)
    if (polygon[i] != polygon[i + 1]) loop.push_back(straight_line(polygon[i], polygon[i + 1]));
  return loop;
}

Polygon polygon_of(const TrimLoop& loop, double shift) {
  Polygon polygon{{}, shift};
  for (const Curve2& curve : loop) {
    for (const double t : parameters_on(curve.knots, curve.knots.degree == 1 ? 1 : 24))
      polygon.points.push_back(evaluate(curve, t));
    polygon.points.pop_back();
  }
  return polygon;
}

void shape_loop(Loop& loop, const Surface& surface, const TrimOptions& options) {
  const Polygon& polygon = loop.polygon;
  std::optional<TrimLoop> circle;
  if (loop.is_round && loop.tightenings == 0) circle = round_hole(surface, options.extent, polygon);
  loop.is_round = circle.has_value();
  if (circle) {
    loop.curves = std::move(*circle);
  } else if (loop.tightenings > max_tightenings) {
    loop.curves = straight_edges(polygon);
  } else {
    // Scattered points leave room outside them, but a mesh ends where its border is.
    const double room = options.exact_outline ? 4 * options.tolerance : HUGE_VAL;
    // A tangle is mostly at a corner or an inlet, so a rounder curve is tried before tighter ones.
    loop.curves =
        loop.tightenings == 0 ? enclose(polygon, options.tolerance, room)
        : loop.tightenings == 1
            ? enclose(close_inlets(polygon, std::min(2 * room, 10 * path_of(polygon).length() / polygon.size())),
                      options.tolerance, room, pi)
            : enclose(polygon, options.tolerance, options.tolerance * std::pow(0.4, loop.tightenings - 2));
  }
  loop.flattened = polygon_of(loop.curves, polygon.shift);
}

bool has_turned_over(const Loop& loop) {
  return loop.polygon.shift == 0 && !(loop.flattened.area() * loop.polygon.area() > 0);
}

// The loops that cross themselves or another loop of their region.
std::vector<int> tangled_loops(const std::vector<Loop>& loops, double period) {
  std::vector<int> tangled;
  std::vector<Box2> boxes;
  for (const Loop& loop : loops) {
    Box2& box = boxes.emplace_back(bounding_box(loop.flattened.points));
    if (period > 0) box.extend(Vec2(0, box.min().y()));  // wrapped loops can meet at any x
  }
  std::vector<char> crosses_itself(loops.size());
  for (int i = 0; i < loops.size(); ++i)
    crosses_itself[i] = has_turned_over(loops[i]) || polygons_cross({loops[i].flattened}, period);
  for (int i = 0; i < loops.size(); ++i) {
    bool crosses = crosses_itself[i];
    for (int j = 0; j < loops.size() && !crosses; ++j)
      crosses = j != i && !crosses_itself[j] && boxes[i].intersects(boxes[j]) &&
                polygons_cross({loops[i].flattened, loops[j].flattened}, period);
    if (crosses) tangled.push_back(i);
  }
  return tangled;
}

// A frayed border has whiskers and slits that no smooth curve can follow. Those of the outlines, and of the holes that
// are tangled, are closed over. Islands may join by that. Nothing if the loops that this gives are tangled too.
std::optional<std::vector<Loop>> without_fraying(const std::vector<Loop>& loops, const std::vector<int>& tangled,
                                                 const TrimOptions& options) {
  constexpr double radius_in_margins = 6, corner_reach_in_margins = 40;
  std::vector<Polygon> frayed;
  std::vector<Loop> smooth;
  double length = 0, edges = 0;
  for (int i = 0; i < loops.size(); ++i) {
    const Polygon& polygon = loops[i].polygon;
    const auto is_island = [&](const Loop& other) { return !other.is_hole && surrounds(polygon, other.polygon[0], 0); };
    if (loops[i].is_hole && !std::ranges::binary_search(tangled, i) && std::ranges::none_of(loops, is_island)) {
      smooth.push_back(loops[i]);
      continue;
    }
    frayed.push_back(polygon);
    length += path_of(polygon).length();
    edges += polygon.size();
  }
  const double margin =
      std::clamp(length / edges / 2, options.tolerance, options.exact_outline ? 2 * options.tolerance : HUGE_VAL);
  for (Polygon& polygon : closed_over(frayed, radius_in_margins * margin, margin)) {
    Loop& loop = smooth.emplace_back(Loop{.is_hole = polygon.area() < 0});
    loop.curves = follow(polygon, 0.7 * margin, corner_reach_in_margins * margin);
    loop.flattened = polygon_of(loop.curves, 0);
    loop.polygon = std::move(polygon);
  }
  if (!tangled_loops(smooth, 0).empty()) return std::nullopt;
  // Each hole follows the smallest outline round it.
  sort_by(
      smooth, [](const Loop& loop) { return std::abs(loop.polygon.area()); }, Order::falling);
  std::vector<Loop> sorted;
  for (Loop& loop : smooth) {
    auto place = sorted.end();
    for (auto other = sorted.begin(); other != sorted.end() && loop.is_hole; ++other)
      if (!other->is_hole && surrounds(other->flattened, loop.flattened[0], 0))
        place = std::find_if(other + 1, sorted.end(), [](const Loop& next) { return !next.is_hole; });
    if (!(loop.is_hole && options.fill_holes)) sorted.insert(place, std::move(loop));
  }
  return sorted;
}

}  // namespace

Surface run_on_under(Surface surface, const std::vector<TrimLoop>& loops) {
  const Box2 domain = domain_of(surface);
  Box2 needed = domain;
  for (const TrimLoop& loop : loops)
    for (const LoopPoint& point : flatten(loop, surface, 1e-5))
      needed.extend(Box2(point.uv.array() - 0.002, point.uv.array() + 0.002));
  if (domain.contains(needed)) return surface;
  const auto extended = [&](const Knots& knots, int direction) {
    if (knots.periodic) return knots;
    std::vector<double> breaks = breakpoints(knots);
    breaks.front() = needed.min()[direction];
    breaks.back() = needed.max()[direction];
    return knots_from_breaks(knots.degree, breaks);
  };
  return change_basis(surface, extended(surface.u, 0), extended(surface.v, 1));
}

Outcome<Trimmed> trim(const Surface& surface, const std::vector<FlatRegion>& regions, const TrimOptions& options) {
  const double period = surface.u.periodic ? options.extent.x() : 0;
  Trimmed result;
  std::vector<Loop> loops;
  std::vector<const Polygon*> filled;
  for (const FlatRegion& region : regions) {
    const auto covers_region = [&](const Polygon* hole) { return surrounds(*hole, region[0][0], period); };
    if (std::ranges::any_of(filled, covers_region)) continue;
    for (const Polygon& polygon : region) {
      const bool is_hole = &polygon != &region[0] && polygon.shift == 0;
      if (is_hole && (options.fill_holes || path_of(polygon).length() < options.tolerance)) {
        filled.push_back(&polygon);
      } else {
        loops.push_back({polygon, &polygon != &region[0], is_hole && !options.exact_outline});
      }
    }
  }
  result.holes_filled = static_cast<int>(filled.size());

  parallel_for(
      loops.size(), [&](std::size_t i) { shape_loop(loops[i], surface, options); }, 1);
  // A mesh's border is exact, so tighter curves are tried on it first.
  const int fraying_round = options.exact_outline ? max_tightenings : 1;
  std::vector<int> tangled;
  for (int round = 0; !(tangled = tangled_loops(loops, period)).empty(); ++round) {
    if (round == fraying_round && period == 0) {
      if (std::optional<std::vector<Loop>> smooth = without_fraying(loops, tangled, options)) {
        loops = std::move(*smooth);
        result.was_frayed = true;
        break;
      }
    }
    std::erase_if(tangled, [&](int i) { return loops[i].tightenings > max_tightenings; });
    if (tangled.empty()) return Failure{"the scan's outline crosses itself on the fitted surface"};
    const auto tighten = [&](std::size_t k) {
      ++loops[tangled[k]].tightenings;
      shape_loop(loops[tangled[k]], surface, options);
    };
    parallel_for(tangled.size(), tighten, 1);
  }

  for (Loop& loop : loops) {
    for (Curve2& curve : loop.curves)
      for (Vec2& point : curve.points) point = point.cwiseQuotient(options.extent);
    result.straight_loops += loop.tightenings > max_tightenings;
    result.round_holes += loop.is_round;
    if (!loop.is_hole) result.faces.push_back({surface});
    result.faces.back().loops.push_back(std::move(loop.curves));
  }
  for (Face& face : result.faces) face.surface = run_on_under(std::move(face.surface), face.loops);
  return result;
}

}  // namespace nurbify
