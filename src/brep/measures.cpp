// By Green's theorem, an integral over a face is one round its loops of an integral along u. Both are done by Gauss
// quadrature of three points.
#include "brep/measures.h"

#include "analytic/surfaces.h"
#include "brep/face_surface.h"
#include "brep/trim_loops.h"
#include "brep/trim_region.h"

namespace nurbify {
namespace {

template <class Visit>
void for_each_node(double start, double end, int pieces, const Visit& visit) {
  const double offset = std::sqrt(0.15), length = (end - start) / pieces;
  for (int piece = 0; piece < pieces; ++piece)
    for (const int k : {-1, 0, 1}) visit(start + (piece + 0.5 + k * offset) * length, (k == 0 ? 8 : 5) * length / 18);
}

int pieces_between(const FaceSurface& surface, const Vec2& from, const Vec2& to) {
  const int steps = surface.sampling_steps(from, to);
  return surface.exact() ? steps : (steps + 2) / 3;
}

}  // namespace

Box3 approximate_bounds(const Brep::Face& face, int steps) {
  constexpr double flatness = 1e-3;
  Box3 box;
  const auto add = [&](const Vec2& uv) {
    box.extend(face.exact ? point_at(*face.exact, uv) : evaluate(face.spline, uv));
  };
  if (face.trimmed) {
    for (const Brep::Loop& loop : face.loops)
      for (const LoopPoint& point : flatten(trim_loop_of(loop), face.spline, flatness)) add(point.uv);
    for (const Brep::Coedge& coedge : face.loops[0])  // a circle is straight in (u, v)
      if (face.exact && coedge.curve.points.size() == 2)
        for (const double t : parameters_on(coedge.curve.knots, steps)) add(evaluate(coedge.curve, t));
  }
  if (face.exact && !is_angle(*face.exact, 1)) return box;  // a ruled face reaches no farther than its edges
  const TrimRegion region(face, flatness);
  const Box2 domain = domain_of(face.spline);
  for (int i = 0; i <= steps; ++i) {
    for (int j = 0; j <= steps; ++j) {
      const Vec2 uv = domain.min() + domain.sizes().cwiseProduct(Vec2(i, j) / steps);
      if (!face.trimmed || region.contains(uv)) add(uv);
    }
  }
  return box;
}

Box3 approximate_bounds(const Brep& brep) {
  Box3 box;
  for (const Brep::Face& face : brep.faces) box.extend(approximate_bounds(face, brep.faces.size() > 16 ? 2 : 16));
  return box;
}

FaceMeasures measures_of(const Brep::Face& face, const Vec3& apex) {
  const FaceSurface surface(face);
  const double first_u = face.spline.u.start();
  FaceMeasures sum;
  const auto add_strip = [&](const Vec2& end, double width) {
    if (width == 0 || end.x() == first_u) return;
    for_each_node(first_u, end.x(), pieces_between(surface, {first_u, end.y()}, end), [&](double u, double weight) {
      const Tangents at = surface.tangents({u, end.y()});
      const Vec3 area = weight * width * at.du.cross(at.dv);
      sum.area += std::copysign(area.norm(), weight * width);
      sum.volume += (at.point - apex).dot(area) / 3;
    });
  };
  for (const Brep::Loop& loop : face.loops) {
    for (const auto& [curve, edge, reversed] : loop) {
      const std::vector<double> breaks = breakpoints(curve.knots);
      const auto add_node = [&, &curve = curve, way = reversed ? -1 : 1](double t, double weight) {
        add_strip(evaluate(curve, t), way * weight * evaluate(curve, t, 1).y());
      };
      for (std::size_t i = 1; i < breaks.size(); ++i)
        for_each_node(breaks[i - 1], breaks[i],
                      pieces_between(surface, evaluate(curve, breaks[i - 1]), evaluate(curve, breaks[i])), add_node);
    }
  }
  return sum;
}

double volume_of(const Brep& brep, const Brep::Shell& shell) {
  const Vec3& apex = brep.faces[shell.faces[0]].spline.points[0];
  double volume = 0;
  for (const int face : shell.faces) volume += measures_of(brep.faces[face], apex).volume;
  return volume;
}

}  // namespace nurbify
