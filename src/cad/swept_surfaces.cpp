#include "cad/swept_surfaces.h"

#include "analytic/fit_surface.h"
#include "spline/knots.h"

namespace nurbify {

std::optional<Extrusion> as_extrusion(const Surface& spline) {
  if (spline.v.degree != 1 || spline.v.count() != 2 || !spline.weights.empty()) return std::nullopt;
  const Vec3 step = spline.point(0, 1) - spline.point(0, 0);
  Extrusion extrusion{{spline.u}, step / (spline.v.end() - spline.v.start())};
  for (int i = 0; i < spline.u.count(); ++i) {
    if (!((spline.point(i, 1) - spline.point(i, 0) - step).norm() < 1e-9 * step.norm())) return std::nullopt;
    extrusion.profile.points.emplace_back(spline.point(i, 0) - spline.v.start() * extrusion.velocity);
  }
  return extrusion;
}

// Each row of control points is a curve in v, and all must be circles of one motion.
std::optional<Revolution> as_revolution(const Surface& spline) {
  constexpr double accuracy = 1e-6;
  if (spline.v.count() < 4 || !spline.weights.empty()) return std::nullopt;
  const auto row = [&](int i) {
    const auto first = spline.points.begin() + 1L * i * spline.v.count();
    return Curve3{spline.v, {first, first + spline.v.count()}};
  };
  const double first = spline.v.start(), last = spline.v.end();
  const Curve3 middle = row(spline.u.count() / 2);
  const Vec3 a = evaluate(middle, last), b = evaluate(middle, (first + last) / 2), c = evaluate(middle, first);
  const std::optional<Vec3> centre = circumcentre(a, b, c);
  if (!centre) return std::nullopt;
  Revolution revolution{{spline.u},
                        *centre,
                        (b - a).cross(c - b).normalized(),
                        2 * angle_between(a - *centre, b - *centre) / (last - first),
                        last};
  double reach = 0, error = 0;
  for (int i = 0; i < spline.u.count(); ++i) {
    const Curve3 own = row(i);
    const Vec3 arm = revolution.profile.points.emplace_back(own.points.back()) - *centre;
    const Vec3 sideways = revolution.axis.cross(arm), spoke = sideways.cross(revolution.axis);
    reach = std::max(reach, spoke.norm());
    for (int j = 0; j < spline.v.count(); ++j) {
      const double v = greville(spline.v, j), angle = revolution.in_file({0, v}).x();
      error = std::max(
          error,
          (evaluate(own, v) - *centre - arm - (std::cos(angle) - 1) * spoke - std::sin(angle) * sideways).norm());
    }
  }
  return error < accuracy * std::min(reach, bounding_box(spline.points).diagonal().norm()) ? std::optional(revolution)
                                                                                           : std::nullopt;
}

}  // namespace nurbify
