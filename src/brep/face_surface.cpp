#include "brep/face_surface.h"

#include "analytic/surfaces.h"
#include "brep/trim_loops.h"

namespace nurbify {
namespace {

// The number of spans from the start of the domain to t, with fractions, and on over further periods.
double spans_up_to(const SpanTable& table, const Knots& knots, double t) {
  const double inside = t >= knots.start() && t <= knots.end() ? t : into_domain(knots, t);
  const int span = table.find(inside);
  return span + table.local(span, inside) + (t - inside) / (knots.end() - knots.start()) * table.size();
}

}  // namespace

FaceSurface::FaceSurface(const Brep::Face& face) : face_(&face) {
  if (!face.exact) evaluator_.emplace(face.spline);
}

Tangents FaceSurface::tangents(const Vec2& uv) const {
  return evaluator_ ? evaluator_->tangents(uv) : tangents_at(*exact(), uv);
}

// At a pole or an apex the normal is rounding noise, so it is taken a little way inside the domain.
Vec3 FaceSurface::normal(const Vec2& uv) const {
  const Box2 domain = domain_of(spline());
  const Tangents at = tangents(uv);
  const double across = at.du.norm() * domain.sizes().x(), along = at.dv.norm() * domain.sizes().y();
  if (std::min(across, along) > 1e-5 * std::max(across, along)) return at.normal();
  return tangents(uv + 1e-3 * (domain.center() - uv)).normal();
}

FootPoint FaceSurface::foot_point(const Vec3& target, const Vec2& start, int max_steps, double accuracy) const {
  if (evaluator_) return evaluator_->foot_point(target, start, max_steps, accuracy);
  const Vec2 uv = max_steps == 0 ? start : parameters_of(*exact(), target, domain_of(spline()).center());
  const Tangents at = tangents_at(*exact(), uv);
  return {uv, at, (target - at.point).norm()};
}

int FaceSurface::sampling_steps(const Vec2& from, const Vec2& to) const {
  if (!evaluator_) return is_plane(*exact()) ? 1 : 2 + static_cast<int>(turn_between(from, to) / radians(15));
  const auto steps = [](const SpanTable& table, const Knots& knots, double a, double b) {
    return std::max(3, knots.degree) * std::abs(spans_up_to(table, knots, a) - spans_up_to(table, knots, b));
  };
  return std::max(3, 1 + static_cast<int>(std::max(steps(evaluator_->u(), spline().u, from.x(), to.x()),
                                                   steps(evaluator_->v(), spline().v, from.y(), to.y()))));
}

double FaceSurface::turn_between(const Vec2& from, const Vec2& to) const {
  double turn = 0;
  for (const int direction : {0, 1})
    if (exact() && is_angle(*exact(), direction)) turn = std::max(turn, std::abs(to[direction] - from[direction]));
  return turn;
}

std::vector<FaceSurface> surfaces_of(const Brep& brep) { return {brep.faces.begin(), brep.faces.end()}; }

}  // namespace nurbify
