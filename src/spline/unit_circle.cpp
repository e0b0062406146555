// A uniform B-spline of order n and step h damps a sine wave by sinc(h / 2)^n, and adds aliases that are smaller by
// (h / 2 pi)^n. So the control points are the wave itself, that much larger.
#include "spline/unit_circle.h"

#include "core/geometry.h"
#include "spline/change_basis.h"

namespace nurbify {

Curve2 unit_circle(double start, double end) {
  constexpr double spans_per_turn = 20;
  const int spans = std::max(1, static_cast<int>(std::ceil((end - start) / (2 * pi) * spans_per_turn - 1e-6)));
  const double step = (end - start) / spans, amplitude = std::pow(step / 2 / std::sin(step / 2), max_order);
  Curve2 uniform{{max_degree}};
  for (int i = -max_degree; i <= spans + max_degree; ++i)
    uniform.knots.values.push_back(i == spans ? end : start + i * step);
  for (int i = 0; i < spans + max_degree; ++i) {
    const double middle = start + (i - max_degree + max_order / 2.0) * step;
    uniform.points.emplace_back(amplitude * std::cos(middle), amplitude * std::sin(middle));
  }
  return subcurve(uniform, start, end);
}

}  // namespace nurbify
