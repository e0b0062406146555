#include "brep/assembly/sweep.h"

#include "core/geometry.h"
#include "spline/knots.h"

namespace nurbify {

double Sweep::place_of(const Vec3& point) const {
  const Vec3 offset = point - origin;
  if (!is_turn()) return offset.dot(direction);
  return radius * std::atan2(offset.dot(direction.cross(reference)), offset.dot(reference));
}

Vec3 Sweep::in_profile(const Vec3& vector, double v) const {
  const Vec3 along = vector.dot(direction) * direction;
  if (!is_turn()) return vector - along;
  return along +
         vector.dot(std::cos(v / radius) * reference + std::sin(v / radius) * direction.cross(reference)) * reference;
}

Knots Sweep::knots_between(double first, double last) const {
  constexpr double widest_span = radians(2.5);
  if (!is_turn()) return knots_from_breaks(1, {first, last});
  return even_knots(3, first, last, 1 + static_cast<int>((last - first) / radius / widest_span));
}

// A control point of the circle is the blossom of its Taylor polynomial at the middle one of its three knots.
Surface Sweep::carried(Surface vectors) const {
  for (int j = 0; j < vectors.v.count() && is_turn(); ++j) {
    const auto angle = [&](int k) { return vectors.v.values[j + k] / radius; };
    const double before = angle(1) - angle(2), after = angle(3) - angle(2);
    const Vec3 outward = std::cos(angle(2)) * reference + std::sin(angle(2)) * direction.cross(reference);
    const Vec3 spoke = (1 - before * after / 6) * outward + (before + after) / 3 * direction.cross(outward);
    for (int i = 0; i < vectors.u.count(); ++i) {
      Vec3& vector = vectors.point(i, j);
      vector = vector.dot(direction) * direction + vector.dot(reference) * spoke;
    }
  }
  return vectors;
}

Surface Sweep::swept(Surface offsets) const {
  Surface surface = carried(std::move(offsets));
  for (int i = 0; i < surface.u.count(); ++i)
    for (int j = 0; j < surface.v.count(); ++j)
      surface.point(i, j) += origin + (is_turn() ? 0 : greville(surface.v, j)) * direction;
  return surface;
}

}  // namespace nurbify
