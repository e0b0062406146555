// Levenberg-Marquardt on the geometric distance (Lukacs, Marshall and Martin, "Faithful least-squares fitting of
// spheres, cylinders, cones and tori", 1998). Each step is taken in the surface's own frame, which has no singularity.
#include "analytic/fit_surface.h"
#include "core/dense.h"

namespace nurbify {
namespace {

enum { tilt_x, tilt_y, shift_x, shift_y, shift_z, size, second_size };

ChangeMatrix damped(ChangeMatrix information, double damping) {
  information.diagonal() = (1 + damping) * information.diagonal().array() + 1e-20;
  return information;
}

void centre_on(ExactSurface& surface, std::span<const Vec3> points) {
  if (is_angle(surface, 1)) return;
  Vec3 middle = Vec3::Zero();
  for (const Vec3& point : points) middle += point / static_cast<double>(points.size());
  const double height = (middle - surface.origin).dot(surface.axis);
  surface.origin += is_plane(surface) ? off_axis(surface, middle) : height * surface.axis;
  surface.radius += height * std::tan(surface.half_angle);
}

}  // namespace

ExactSurface changed(ExactSurface surface, const Change& change) {
  const Vec3 x = surface.reference, z = surface.axis, y = z.cross(x);
  surface.origin += change[shift_x] * x + change[shift_y] * y + change[shift_z] * z;
  surface.axis = (z + change[tilt_x] * x + change[tilt_y] * y).normalized();
  surface.reference = (x - x.dot(surface.axis) * surface.axis).normalized();
  if (!is_plane(surface)) surface.radius += change[size];
  if (surface.type == SurfaceType::cone) surface.half_angle += change[second_size];
  if (surface.type == SurfaceType::torus) surface.minor_radius += change[second_size];
  return surface;
}

Change gradient_of(const ExactSurface& surface, const Vec3& point, const Offset& offset) {
  const Vec3 &x = surface.reference, &z = surface.axis, y = z.cross(x), arm = point - surface.origin;
  const Vec3 at(arm.dot(x), arm.dot(y), arm.dot(z)),
      normal(offset.normal.dot(x), offset.normal.dot(y), offset.normal.dot(z));
  const double side = surface.hollow ? -1 : 1, reach = at.head<2>().norm();
  const double outward = reach > 0 ? normal.head<2>().dot(at.head<2>()) / reach : normal.x();
  Change gradient;
  gradient << normal.z() * at.x() - normal.x() * at.z(), normal.z() * at.y() - normal.y() * at.z(), -normal.x(),
      -normal.y(), -normal.z(), -outward, 0;
  switch (surface.type) {
    case SurfaceType::plane:
      gradient[shift_x] = gradient[shift_y] = gradient[size] = 0;
      break;
    case SurfaceType::cone:
      gradient[second_size] = normal.z() * (reach - surface.radius) - outward * at.z();
      [[fallthrough]];
    case SurfaceType::cylinder:
      gradient[shift_z] = 0;
      break;
    case SurfaceType::sphere:
      gradient[tilt_x] = gradient[tilt_y] = 0;
      gradient[size] = -side;
      break;
    case SurfaceType::torus:
      gradient[second_size] = -side;
  }
  return gradient;
}

ChangeMatrix information_of(const ExactSurface& surface, std::span<const Vec3> points) {
  ChangeMatrix information = ChangeMatrix::Zero();
  for (const Vec3& point : points) {
    const Change gradient = gradient_of(surface, point, offset_from(surface, point));
    information.noalias() += gradient * gradient.transpose();
  }
  return information;
}

ChangeMatrix covariance_of(const ChangeMatrix& information) {
  ChangeMatrix units = ChangeMatrix::Zero();
  for (int k = 0; k < units.cols(); ++k) units(k, k) = information(k, k) > 0;
  return solve_positive(damped(information, 1e-13), units);
}

ExactSurface fit_surface(ExactSurface surface, std::span<const Vec3> points, bool keep_axis) {
  constexpr int most_steps = 25;
  const auto misfit = [&](const ExactSurface& trial) {
    double sum = 0;
    for (const Vec3& point : points) sum += square(distance_to(trial, point));
    return sum;
  };
  surface.reference = perpendicular_to(surface.axis);
  centre_on(surface, points);
  double damping = 1e-9, left = misfit(surface);
  for (int step = 0; step < most_steps && left > 1e-28; ++step) {
    ChangeMatrix information = ChangeMatrix::Zero();
    Change pull = Change::Zero();
    for (const Vec3& point : points) {
      const Offset offset = offset_from(surface, point);
      Change gradient = gradient_of(surface, point, offset);
      if (keep_axis) gradient.head<shift_z>().setZero();
      information.noalias() += gradient * gradient.transpose();
      pull -= offset.distance * gradient;
    }
    const double before = left;
    for (; damping < 1 && left == before; damping *= 100) {
      const Change change = solve_positive(damped(information, damping), pull);
      if (change.dot(pull) < 1e-3 * left) break;
      const ExactSurface next = changed(surface, change);
      if (const double reached = misfit(next); reached < left) std::tie(surface, left) = std::pair(next, reached);
    }
    if (left == before) break;
    damping = std::max(1e-13, damping / 3000);
  }
  if (surface.half_angle < 0) {
    surface.half_angle = -surface.half_angle;
    surface.axis = -surface.axis;
  }
  return surface;
}

std::optional<Vec3> circumcentre(const Vec3& a, const Vec3& b, const Vec3& c) {
  const Vec3 p = a - c, q = b - c, normal = p.cross(q);
  if (!(normal.squaredNorm() > 1e-12 * p.squaredNorm() * q.squaredNorm())) return std::nullopt;
  return c + (p.squaredNorm() * q - q.squaredNorm() * p).cross(normal) / (2 * normal.squaredNorm());
}

std::optional<ExactSurface> sphere_through(const Vec3& a, const Vec3& b, const Vec3& c, const Vec3& d) {
  const std::optional<Vec3> centre = circumcentre(a, b, c);
  const Vec3 normal = (b - a).cross(c - a).normalized();
  if (!centre || (d - a).dot(normal) == 0) return std::nullopt;
  const Vec3 origin =
      *centre + ((d - *centre).squaredNorm() - (a - *centre).squaredNorm()) / (2 * (d - a).dot(normal)) * normal;
  return ExactSurface{.type = SurfaceType::sphere, .origin = origin, .radius = (a - origin).norm()};
}

double largest_distance(const ExactSurface& surface, std::span<const Vec3> points) {
  double largest = 0;
  for (const Vec3& point : points)
    if (const double distance = distance_to(surface, point); !(distance <= largest)) largest = distance;
  return std::isnan(largest) ? HUGE_VAL : largest;
}

}  // namespace nurbify
