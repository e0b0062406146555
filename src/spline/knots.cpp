#include "spline/knots.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace nurbify {
namespace {

// One step of the Cox-de Boor recurrence, from degree - 1 to degree. Each function is shared between its two
// successors in the proportions that `shares` gives for its support.
template <class Shares>
void raise_degree(const Knots& knots, int span, int degree, BasisValues& values, const Shares& shares) {
  double carried = 0;
  for (int i = 0; i < degree; ++i) {
    const double low = knots.values[span + 1 + i - degree], high = knots.values[span + 1 + i];
    const double scaled = values[i] / (high - low);
    const auto [left, right] = shares(low, high);
    values[i] = carried + left * scaled;
    carried = right * scaled;
  }
  values[degree] = carried;
}

}  // namespace

Knots knots_from_breaks(int degree, const std::vector<double>& breaks, bool periodic) {
  Knots knots{degree, {}, periodic};
  const int spans = static_cast<int>(breaks.size()) - 1;
  const double period = breaks.back() - breaks.front();
  for (int i = -degree; i <= spans + degree; ++i) {
    if (periodic && (i < 0 || i > spans)) {
      const int turns = static_cast<int>(std::floor(static_cast<double>(i) / spans));
      knots.values.push_back(breaks[i - turns * spans] + turns * period);
    } else {
      knots.values.push_back(breaks[std::clamp(i, 0, spans)]);
    }
  }
  return knots;
}

Knots even_knots(int degree, double first, double last, int spans) {
  std::vector<double> breaks;
  for (int i = 0; i <= spans; ++i) breaks.push_back(std::lerp(first, last, 1.0 * i / spans));
  return knots_from_breaks(degree, breaks);
}

Knots uniform_knots(int degree, int spans, bool periodic) {
  std::vector<double> breaks(spans + 1);
  for (int i = 0; i <= spans; ++i) breaks[i] = static_cast<double>(i) / spans;
  return knots_from_breaks(degree, breaks, periodic);
}

std::vector<double> parameters_on(const Knots& knots, int per_span) {
  const std::vector<double> breaks = breakpoints(knots);
  std::vector<double> parameters;
  for (std::size_t span = 0; span + 1 < breaks.size(); ++span)
    for (int k = 0; k < per_span; ++k)
      parameters.push_back(std::lerp(breaks[span], breaks[span + 1], 1.0 * k / per_span));
  parameters.push_back(breaks.back());
  return parameters;
}

std::vector<double> breakpoints(const Knots& knots) {
  std::vector<double> breaks(knots.values.begin() + knots.degree, knots.values.end() - knots.degree);
  breaks.erase(std::unique(breaks.begin(), breaks.end()), breaks.end());
  return breaks;
}

double into_domain(const Knots& knots, double t) {
  const double start = knots.start(), end = knots.end();
  if (knots.periodic && (t < start || t > end)) t -= (end - start) * std::floor((t - start) / (end - start));
  return std::clamp(t, start, end);
}

int find_span(const Knots& knots, double t) {
  const auto first = knots.values.begin() + knots.degree, last = knots.values.begin() + knots.count();
  const auto above =
      t >= *last ? std::lower_bound(first, last, *last) : std::upper_bound(first, last, std::max(t, *first));
  return static_cast<int>(above - knots.values.begin()) - 1;
}

BasisValues basis_functions(const Knots& knots, int span, double t, int order) {
  BasisValues values{};
  if (order > knots.degree) return values;
  values[0] = 1;
  for (int degree = 1; degree <= knots.degree; ++degree) {
    const bool differentiate = degree > knots.degree - order;
    raise_degree(knots, span, degree, values, [&](double low, double high) {
      return differentiate ? std::pair<double, double>(-degree, degree) : std::pair(high - t, t - low);
    });
  }
  return values;
}

BasisValues blossom_weights(const Knots& knots, int span, const double* arguments) {
  BasisValues values{1};
  for (int degree = 1; degree <= knots.degree; ++degree) {
    const double t = arguments[degree - 1];
    raise_degree(knots, span, degree, values, [&](double low, double high) { return std::pair(high - t, t - low); });
  }
  return values;
}

double greville(const Knots& knots, int i) {
  const auto first = knots.values.begin() + i + 1;
  return std::accumulate(first, first + knots.degree, 0.0) / knots.degree;
}

}  // namespace nurbify
