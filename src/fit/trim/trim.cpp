#include "fit/trim/trim.h"

#include "brep/trim_loops.h"
#include "core/geometry.h"
#include "core/parallel.h"
#include "fit/trim/trim_curve.h"
#include "spline/change_basis.h"

namespace nurbify {
namespace {

constexpr int max_tightenings = 4;

struct Loop {
  const Polygon* polygon;
  int region;
  int tightenings = 0;  // beyond max_tightenings the curves are the polygon itself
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

void shape_loop(Loop& loop, const TrimOptions& options) {
  const Polygon& polygon = *loop.polygon;
  if (loop.tightenings > max_tightenings) {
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
  return loop.polygon->shift == 0 && !(loop.flattened.area() * loop.polygon->area() > 0);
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

// Parameter correction can carry the data to the very edge of the domain. The end spans are then run on a little.
void extend_under_loops(Face& face) {
  const Box2 domain = domain_of(face.surface);
  Box2 needed = domain;
  for (const TrimLoop& loop : face.loops)
    for (const LoopPoint& point : flatten(loop, face.surface, 1e-5))
      needed.extend(Box2(point.uv.array() - 0.002, point.uv.array() + 0.002));
  if (domain.contains(needed)) return;
  const auto extended = [&](const Knots& knots, int direction) {
    if (knots.periodic) return knots;
    std::vector<double> breaks = breakpoints(knots);
    breaks.front() = needed.min()[direction];
    breaks.back() = needed.max()[direction];
    return knots_from_breaks(knots.degree, breaks);
  };
  face.surface = change_basis(face.surface, extended(face.surface.u, 0), extended(face.surface.v, 1));
}

}  // namespace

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
        loops.push_back({&polygon, static_cast<int>(result.faces.size())});
      }
    }
    result.faces.push_back({surface});
  }
  result.holes_filled = static_cast<int>(filled.size());

  parallel_for(
      loops.size(), [&](std::size_t i) { shape_loop(loops[i], options); }, 1);
  for (std::vector<int> tangled; !(tangled = tangled_loops(loops, period)).empty();) {
    std::erase_if(tangled, [&](int i) { return loops[i].tightenings > max_tightenings; });
    if (tangled.empty()) return Failure{"the scan's outline crosses itself on the fitted surface"};
    const auto tighten = [&](std::size_t k) {
      ++loops[tangled[k]].tightenings;
      shape_loop(loops[tangled[k]], options);
    };
    parallel_for(tangled.size(), tighten, 1);
  }

  for (Loop& loop : loops) {
    for (Curve2& curve : loop.curves)
      for (Vec2& point : curve.points) point = point.cwiseQuotient(options.extent);
    result.straight_loops += loop.tightenings > max_tightenings;
    result.faces[loop.region].loops.push_back(std::move(loop.curves));
  }
  for (Face& face : result.faces) extend_under_loops(face);
  return result;
}

}  // namespace nurbify
