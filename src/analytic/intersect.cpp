#include "analytic/intersect.h"

#include "analytic/surfaces.h"
#include "core/dense.h"

namespace nurbify {
namespace {

EdgeCurve circle_about(const Vec3& origin, const Vec3& axis, const Vec3& point) {
  const Vec3 centre = origin + (point - origin).dot(axis) * axis, x = (point - centre).norm() * perpendicular_to(axis);
  return {CurveType::circle, centre, x, axis.cross(x)};
}

// The section of a cylinder or a cone by a plane, if it is an ellipse. Its long axis lies in the plane of the
// surface's axis and the normal, where the surface is two lines.
std::optional<EdgeCurve> section(const ExactSurface& surface, const Vec3& normal, const Vec3& point) {
  const Vec3 across = normal.cross(surface.axis);
  if (across.norm() < 1e-9) return std::nullopt;
  const Vec3 outward = surface.axis.cross(across).normalized();
  const double sine = std::sin(surface.half_angle), cosine = std::cos(surface.half_angle);
  if (std::abs(cosine * normal.dot(surface.axis)) < std::abs(sine * normal.dot(outward)) + 1e-4) return std::nullopt;
  const auto end = [&](double side) -> Vec3 {
    const Vec3 start = surface.origin + side * surface.radius * outward,
               direction = cosine * surface.axis + side * sine * outward;
    return start + (point - start).dot(normal) / direction.dot(normal) * direction;
  };
  const Vec3 centre = (end(1) + end(-1)) / 2;
  const double reach = surface.radius + (centre - surface.origin).dot(surface.axis) * sine / cosine;
  const double width = std::sqrt(std::max(0.0, square(reach) - off_axis(surface, centre).squaredNorm()));
  const Vec3 x = end(1) - centre;
  if (std::abs(width - x.norm()) < 1e-12 * width) return circle_about(centre, normal, centre + x);
  if (!(width > 0 && width < x.norm())) return std::nullopt;
  return EdgeCurve{CurveType::ellipse, centre, x, width * across.normalized()};
}

bool is_ruled(const ExactSurface& surface) { return is_angle(surface, 0) && !is_angle(surface, 1); }

// By secants from zero.
template <class Function>
double root_of(const Function& function, double first_step) {
  double last = first_step, last_value = function(last), s = 0;
  for (int step = 0; step < 8; ++step) {
    const double value = function(s);
    if (std::abs(value - last_value) < 1e-14) break;
    std::tie(last, last_value, s) = std::tuple(s, value, s - value * (s - last) / (value - last_value));
  }
  return s;
}

}  // namespace

void JointStep::toward_surface(double distance, const Vec3& normal) {
  moments_ += normal * normal.transpose();
  pull_ -= distance * normal;
}

void JointStep::toward_curve(const Vec3& way_to_it, const Vec3& unit_tangent) {
  const Eigen::Matrix3d across = Eigen::Matrix3d::Identity() - unit_tangent * unit_tangent.transpose();
  moments_ += across;
  pull_ += across * way_to_it;
}

Vec3 JointStep::move() const { return solve_positive(moments_, pull_); }

// Levenberg-Marquardt, whose least damping holds back the directions in which the normals differ by under 1e-5.
Vec3 common_point(const std::vector<const ExactSurface*>& surfaces, const Vec3& start) {
  constexpr double least_damping = 1e-10;
  const auto misfit = [&](const Vec3& point) {
    double sum = 0;
    for (const ExactSurface* surface : surfaces) sum += square(distance_to(*surface, point));
    return sum;
  };
  Vec3 point = start;
  double damping = 1e-4, left = misfit(point);
  for (int step = 0; step < 30 && left > 1e-31 * start.squaredNorm() && damping < 1; ++step) {
    JointStep joint(damping);
    for (const ExactSurface* surface : surfaces) {
      const auto [distance, normal] = offset_from(*surface, point);
      joint.toward_surface(distance, normal);
    }
    const Vec3 next = point + joint.move();
    const double reached = misfit(next);
    damping = reached < left ? std::max(least_damping, damping / 10) : 100 * damping;
    if (reached < left) std::tie(point, left) = std::pair(next, reached);
  }
  return point;
}

// Across the contact the two normals part in proportion to the distance, so secants find it as surely as a
// transversal intersection.
Vec3 contact_point(const ExactSurface& a, const ExactSurface& b, const Vec3& start, const Vec3& along) {
  const Vec3 across = offset_from(a, start).normal.cross(along).normalized();
  const auto parting = [&](double s) {
    const Vec3 point = nearest_point(a, start + s * across);
    return (offset_from(a, point).normal - offset_from(b, point).normal).dot(across);
  };
  const double s = root_of(parting, 1e-4 * along.norm());
  const Vec3 point = nearest_point(a, start + s * across);
  return (point + nearest_point(b, point)) / 2;
}

// Newton's method on the difference of the normals.
std::optional<Vec3> touching_point(const ExactSurface& a, const ExactSurface& b, const Vec3& start, double reach,
                                   double gap) {
  const Vec3 normal = offset_from(a, start).normal, x = perpendicular_to(normal), y = normal.cross(x);
  const auto place = [&](const Vec2& at) { return nearest_point(a, start + at.x() * x + at.y() * y); };
  const auto parting = [&](const Vec2& at) -> Vec2 {
    const Vec3 point = place(at), difference = offset_from(a, point).normal - offset_from(b, point).normal;
    return {difference.dot(x), difference.dot(y)};
  };
  const double step = 1e-4 * reach;
  Vec2 at = Vec2::Zero();
  for (int round = 0; round < 6; ++round) {
    const Vec2 now = parting(at);
    Eigen::Matrix2d slopes;
    slopes << parting(at + Vec2(step, 0)) - now, parting(at + Vec2(0, step)) - now;
    if (!(std::abs(slopes.determinant()) > 1e-3 * slopes.squaredNorm())) return std::nullopt;
    at -= step * (slopes.inverse() * now);
    if (!(at.norm() < reach)) return std::nullopt;
  }
  const Vec3 point = place(at);
  return distance_to(b, point) < gap && are_tangent_at(a, b, point) ? std::optional(point) : std::nullopt;
}

Vec3 grazing_point(const ExactSurface& a, const ExactSurface& b, const ExactSurface& c, const Vec3& start) {
  const auto heading = [&](const Vec3& point) -> Vec3 {
    return offset_from(a, point).normal.cross(offset_from(b, point).normal).normalized();
  };
  const Vec3 along = heading(start);
  const auto on_edge = [&](double s) { return common_point({&a, &b}, start + s * along); };
  const auto slope = [&](double s) {
    const Vec3 point = on_edge(s);
    return heading(point).dot(offset_from(c, point).normal);
  };
  return on_edge(root_of(slope, 1e-5 * (a.radius + b.radius + c.radius)));
}

bool are_tangent_at(const ExactSurface& a, const ExactSurface& b, const Vec3& point) {
  return offset_from(a, point).normal.dot(offset_from(b, point).normal) > std::cos(tangent_angle);
}

std::vector<EdgeCurve> closed_forms(const ExactSurface& a, const ExactSurface& b, const Vec3& point) {
  if (a.type > b.type) return closed_forms(b, a, point);
  std::vector<EdgeCurve> curves;
  if (is_plane(b) && a.axis.cross(b.axis).norm() > 0)
    curves.push_back({CurveType::line, point, a.axis.cross(b.axis).normalized()});
  for (const ExactSurface* surface : {&a, &b}) {
    const Tangents at = tangents_at(*surface, parameters_of(*surface, point));
    if (is_ruled(*surface)) curves.push_back({CurveType::line, point, at.dv});
    if (is_ruled(*surface) || surface->type == SurfaceType::torus)
      curves.push_back(circle_about(surface->origin, surface->axis, point));
    if (surface->type == SurfaceType::torus) {
      const Vec3 outward = off_axis(*surface, point).normalized();
      curves.push_back(circle_about(surface->origin + surface->radius * outward, outward.cross(surface->axis), point));
    }
  }
  if (b.type == SurfaceType::sphere && !is_ruled(a))
    curves.push_back(circle_about(b.origin, is_plane(a) ? a.axis : (a.origin - b.origin).normalized(), point));
  // Where a tube goes on as another, the contact is too flat to find by its normals.
  if (b.type == SurfaceType::torus && (a.type == SurfaceType::cylinder || a.type == SurfaceType::sphere)) {
    const Vec3 centre = a.type == SurfaceType::sphere ? a.origin : Vec3(b.origin - off_axis(a, b.origin));
    if (const Vec3 along = off_axis(b, centre).cross(b.axis); along.norm() > 0)
      curves.push_back(circle_about(centre, along.normalized(), centre + a.radius * b.axis));
  }
  const auto add_section = [&](const Vec3& normal, const Vec3& through) {
    if (const std::optional<EdgeCurve> ellipse = section(b, normal.normalized(), through)) curves.push_back(*ellipse);
  };
  if (is_plane(a) && is_ruled(b)) add_section(a.axis, point);
  // Two cylinders or cones round one sphere meet in planes, as at a mitre.
  const Vec3 across = a.axis.cross(b.axis);
  if (!is_ruled(a) || !is_ruled(b) || across.norm() < 1e-9) return curves;
  const Vec3 crossing = a.origin + (b.origin - a.origin).cross(b.axis).dot(across) / across.squaredNorm() * a.axis;
  for (const double side : {1, -1})
    add_section(a.axis / std::cos(a.half_angle) + side * b.axis / std::cos(b.half_angle),
                b.type == SurfaceType::cylinder ? crossing : point);
  return curves;
}

}  // namespace nurbify
