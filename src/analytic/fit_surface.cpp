// Levenberg-Marquardt on the geometric distance (Lukacs, Marshall and Martin, "Faithful least-squares fitting of
// spheres, cylinders, cones and tori", 1998). Each step is taken in the surface's own frame, which has no singularity.
#include "analytic/fit_surface.h"
#include "core/dense.h"
#include "core/vector_code.h"

namespace nurbify {
namespace {

enum { tilt_x, tilt_y, shift_x, shift_y, shift_z, size, second_size };

ChangeMatrix damped(ChangeMatrix information, double damping) {
  information.diagonal() = (1 + damping) * information.diagonal().array() + 1e-20;
  return information;
}

// Works in the surface's own frame.
class Gauge {
 public:
  explicit Gauge(const ExactSurface& surface)
      : surface_(surface), profile_(surface), y_(surface.axis.cross(surface.reference)) {}

  struct Reading {
    double distance;
    Change gradient;  ///< of that, with respect to a change
  };

  Reading measure(const Vec3& point) const {
    const auto along = [&](const Vec3& way) {
      return (point[0] - surface_.origin[0]) * way[0] + (point[1] - surface_.origin[1]) * way[1] +
             (point[2] - surface_.origin[2]) * way[2];
    };
    const double x = along(surface_.reference), y = along(y_), z = along(surface_.axis),
                 reach = std::sqrt(x * x + y * y);
    const auto [distance, outward, upward] = profile_.offset_at(reach, z);
    const double cosine = reach > 0 ? x / reach : 1, sine = reach > 0 ? y / reach : 0, side = surface_.hollow ? -1 : 1;
    const SurfaceType type = surface_.type;
    const double tilt = type == SurfaceType::sphere ? 0 : upward * reach - outward * z;
    const bool slides = type == SurfaceType::cylinder || type == SurfaceType::cone;
    return {distance, Change(tilt * cosine, tilt * sine, -outward * cosine, -outward * sine, slides ? 0 : -upward,
                             type == SurfaceType::sphere ? -side : -outward,
                             type == SurfaceType::cone    ? tilt - upward * surface_.radius
                             : type == SurfaceType::torus ? -side
                                                          : 0)};
  }

 private:
  const ExactSurface& surface_;
  ExactProfile profile_;
  Vec3 y_;
};

struct Linearized {
  ChangeMatrix information;
  Change pull;
  double squares;  ///< of the distances
};

// Each point is a row of its gradient and its distance, and all three results are in the Gram matrix of those.
Linearized normal_equations_of(const ExactSurface& surface, std::span<const Vec3> points) {
  constexpr int width = 8, block = 32;
  const Gauge gauge(surface);
  double gram[width][width] = {};
  with_vector_code([&] {
    double rows[block][width];
    for (std::size_t first = 0; first < points.size(); first += block) {
      const std::size_t count = std::min<std::size_t>(block, points.size() - first);
      for (std::size_t i = 0; i < count; ++i) {
        const Gauge::Reading reading = gauge.measure(points[first + i]);
#pragma GCC unroll 7
        for (int k = 0; k < width - 1; ++k) rows[i][k] = reading.gradient[k];
        rows[i][width - 1] = reading.distance;
      }
      for (int k = 0; k < width; ++k) {
        double sums[width] = {};
        for (std::size_t i = 0; i < count; ++i) {
#pragma GCC unroll 8
          for (int l = 0; l < width; ++l) sums[l] += rows[i][k] * rows[i][l];
        }
        for (int l = 0; l < width; ++l) gram[k][l] += sums[l];
      }
    }
  });
  Linearized sums{.squares = gram[width - 1][width - 1]};
  for (int k = 0; k < width - 1; ++k) {
    sums.pull[k] = -gram[k][width - 1];
    for (int l = 0; l < width - 1; ++l) sums.information(k, l) = gram[k][l];
  }
  return sums;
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

Change gradient_of(const ExactSurface& surface, const Vec3& point) { return Gauge(surface).measure(point).gradient; }

ChangeMatrix information_of(const ExactSurface& surface, std::span<const Vec3> points) {
  return normal_equations_of(surface, points).information;
}

ChangeMatrix covariance_of(const ChangeMatrix& information) {
  ChangeMatrix units = ChangeMatrix::Zero();
  for (int k = 0; k < units.cols(); ++k) units(k, k) = information(k, k) > 0;
  return solve_positive(damped(information, 1e-13), units);
}

ExactSurface fit_surface(ExactSurface surface, std::span<const Vec3> points, bool keep_axis) {
  constexpr int most_steps = 25;
  surface.reference = perpendicular_to(surface.axis);
  centre_on(surface, points);
  Linearized now = normal_equations_of(surface, points);
  double damping = 1e-9;
  for (int step = 0; step < most_steps && now.squares > 1e-28; ++step) {
    for (int k = 0; keep_axis && k < shift_z; ++k) {
      now.pull[k] = 0;
      for (int l = 0; l < now.pull.size(); ++l) now.information(k, l) = now.information(l, k) = 0;
    }
    const double before = now.squares;
    for (; damping < 1 && now.squares == before; damping *= 100) {
      const Change change = solve_positive(damped(now.information, damping), now.pull);
      if (change.dot(now.pull) < 1e-3 * now.squares) break;
      const ExactSurface next = changed(surface, change);
      if (const Linearized reached = normal_equations_of(next, points); reached.squares < now.squares) {
        surface = next;
        now = reached;
      }
    }
    if (now.squares == before) break;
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

double rms_distance(const ExactSurface& surface, std::span<const Vec3> points) {
  double squares = 0;
  for (const Vec3& point : points) squares += square(distance_to(surface, point));
  return std::sqrt(squares / std::max(1.0, static_cast<double>(points.size())));
}

double largest_distance(const ExactSurface& surface, std::span<const Vec3> points) {
  double largest = 0;
  for (const Vec3& point : points)
    if (const double distance = distance_to(surface, point); !(distance <= largest)) largest = distance;
  return std::isnan(largest) ? HUGE_VAL : largest;
}

}  // namespace nurbify
