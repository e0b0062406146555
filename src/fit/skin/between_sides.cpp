#include "fit/skin/between_sides.h"

#include "brep/trim_loops.h"
#include "spline/change_basis.h"
#include "spline/control_net.h"
#include "spline/interpolate.h"

namespace nurbify {
namespace {

// u is the trim curve's parameter, and v runs from the back to the front.
Surface ruled_rim(const Surface& front, const Surface& back, const Curve2& trim, double accuracy) {
  const auto gap = [](const Vec3& a, const Vec3& b) { return (a - b).norm(); };
  std::vector<double> parameters = parameters_on(trim.knots, 4);
  for (const Surface* side : {&back, &front}) {
    const auto image = [&](double t) { return evaluate(*side, evaluate(trim, t)); };
    parameters = breakpoints(interpolate_closely<Vec3>(image, parameters, gap, accuracy).knots);
  }
  Surface rim{uniform_knots(1, 1)};
  for (const Surface* side : {&back, &front}) {
    std::vector<Vec3> points;
    for (const double t : parameters) points.push_back(evaluate(*side, evaluate(trim, t)));
    const Curve3 edge = interpolate(parameters, points);
    rim.v = edge.knots;
    rim.points.insert(rim.points.end(), edge.points.begin(), edge.points.end());
  }
  return transposed(rim);
}

bool meet_at_corner(const Curve2& before, const Curve2& after) {
  return std::abs(signed_angle(evaluate(before, before.knots.end(), 1), evaluate(after, after.knots.start(), 1))) >
         1e-6;
}

}  // namespace

Model solid_between(const Surface& front, const Surface& back, const std::vector<TrimLoop>& loops, double accuracy) {
  Model model;
  Face front_face{front, loops}, back_face{transposed(back)};
  for (const TrimLoop& loop : loops) {
    const int first = static_cast<int>(model.faces.size()), count = static_cast<int>(loop.size());
    TrimLoop& back_loop = back_face.loops.emplace_back();
    std::vector<EdgeUse>&front_edges = front_face.edges.emplace_back(), &back_edges = back_face.edges.emplace_back();
    for (int k = 0; k < count; ++k) {
      // Each rim names three edges: at the back, at the front, and at its start.
      const int edges = 3 * (first + k), next = (k + 1) % count;
      const Curve2& trim = loop[k];
      const double start = trim.knots.start(), end = trim.knots.end();
      const Knots along = knots_from_breaks(1, {start, end});
      Face& rim = model.faces.emplace_back(Face{ruled_rim(front, back, trim, accuracy)});
      rim.loops = {{{along, {{start, 0}, {end, 0}}},
                    straight_line({end, 0}, {end, 1}),
                    {along, {{end, 1}, {start, 1}}},
                    straight_line({start, 1}, {start, 0})}};
      rim.edges = {{{edges, false, true},
                    {3 * (first + next) + 2, false, meet_at_corner(trim, loop[next])},
                    {edges + 1, true, true},
                    {edges + 2, true, meet_at_corner(loop[(k + count - 1) % count], trim)}}};
      front_edges.push_back({edges + 1, false, true});
      back_edges.insert(back_edges.begin(), {edges, true, true});
      for (Vec2& point : back_loop.insert(back_loop.begin(), reversed(trim))->points) point.reverseInPlace();
    }
  }
  model.faces.push_back(std::move(front_face));
  model.faces.push_back(std::move(back_face));
  return model;
}

}  // namespace nurbify
