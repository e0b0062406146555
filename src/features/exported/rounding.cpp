#include "features/exported/rounding.h"

#include "analytic/fit_surface.h"
#include "core/random.h"
#include "core/statistics.h"
#include "mesh/mesh.h"

namespace nurbify {
namespace {

// As shares of the diagonal. CAD kernels are no more exact than the first. A coarser step than the last is no rounding,
// but the round numbers of a drawing.
constexpr double least_rounding = 2e-7, most_rounding = 3e-5, coarsest_step = 5e-4;
constexpr double single_precision = 0x1p-24;
constexpr std::size_t sample_size = 2000;

// Allows for text that was later stored in single precision.
bool is_multiple(double value, double step) {
  return std::abs(value - step * std::round(value / step)) <= 1.01 * single_precision * std::abs(value);
}

double leading_digit(double value) { return value == 0 ? 1 : std::pow(10, std::floor(std::log10(std::abs(value)))); }

// Whether the flat round a triangle is itself only a small triangle. Subdividing a scan makes those everywhere.
bool is_in_divided_triangle(const HalfEdgeMesh& mesh, int seed, double noise) {
  constexpr std::size_t most_pieces = 256;
  constexpr double longest_side = 0.1;
  const Vec3 normal = area_vector(mesh, mesh.triangles[seed]).normalized(), origin = centre_of(mesh, seed);
  const double size = longest_edge(mesh, seed);
  std::vector<int> pieces{seed};
  std::vector<Vec3> points;
  double area = 0;
  for (std::size_t next = 0; next < pieces.size(); ++next) {
    if (next == most_pieces) return false;
    area += area_vector(mesh, mesh.triangles[pieces[next]]).norm();
    for (int h = 3 * pieces[next]; h < 3 * pieces[next] + 3; ++h) {
      points.push_back(mesh.points[tail(mesh, h)]);
      if (mesh.twins[h] < 0) continue;
      const Vec3 reach = mesh.points[mesh.apex(mesh.twins[h])] - origin;
      if (std::abs(reach.dot(normal)) < noise * (1 + reach.norm() / size) &&
          std::ranges::count(pieces, mesh.twins[h] / 3) == 0)
        pieces.push_back(mesh.twins[h] / 3);
    }
  }
  const auto farthest = [&](const auto& distance) { return std::ranges::max(points, {}, distance); };
  const Vec3 a = farthest([&](const Vec3&point) { return (point - origin).norm(); }),
             b = farthest([&](const Vec3&point) { return (point - a).norm(); }),
             c = farthest([&](const Vec3&point) { return (point - a).cross(b - a).norm(); });
  return pieces.size() >= 4 && (b - a).norm() < longest_side &&
         std::abs((c - a).cross(b - a).norm() / (2 * area) - 1) < 0.01;
}

}  // namespace

double rounding_of(std::span<const Vec3> points, double size) {
  std::vector<double> values;
  for (const int i : random_subset(points.size(), sample_size))
    values.insert(values.end(), points[i].begin(), points[i].end());
  const double largest = std::abs(std::ranges::max(values, {}, [](double value) { return std::abs(value); }));
  double step = std::ranges::all_of(values, [](double value) { return value == static_cast<float>(value); })
                    ? 2 * single_precision * largest
                    : 0;
  for (double share = 1; share > 10 * single_precision; share /= 10) {
    const double coarsest = share * leading_digit(largest);
    if (std::ranges::all_of(values, [&](double value) { return is_multiple(value, coarsest); }) ||
        std::ranges::all_of(values, [&](double value) { return is_multiple(value, share * leading_digit(value)); })) {
      if (coarsest < coarsest_step * size) step = std::max(step, coarsest);
      break;
    }
  }
  return std::clamp(step, least_rounding * size, most_rounding * size);
}

// Two triangles of one plane part by the noise, and of any curved face by far more.
double noise_of_planes(const HalfEdgeMesh& mesh) {
  constexpr double largest_radius = 100, most_hidden = 1e-5, steps_per_median = 5;
  std::vector<double> heights;
  for (const int h : random_subset(mesh.twins.size(), sample_size)) {
    if (mesh.twins[h] < 0) continue;
    const Vec3 own = area_vector(mesh, mesh.triangles[h / 3]),
               other = area_vector(mesh, mesh.triangles[mesh.twins[h] / 3]);
    if (own.norm() < other.norm()) continue;
    const double width = 2 * other.norm() / edge_length(mesh, h);
    const double height =
        std::abs((mesh.points[mesh.apex(mesh.twins[h])] - mesh.points[tail(mesh, h)]).dot(own.normalized()));
    if (height < std::min(most_hidden, square(width) / largest_radius)) heights.push_back(height);
  }
  return heights.size() < 6 ? 0 : steps_per_median * median(std::move(heights));
}

// A triangle of size L on a shape of size 1 has its neighbours about L^2 off its plane, and L^3 off its sphere. Only
// where that is well above the noise is it evidence when they are not.
bool looks_exported(const HalfEdgeMesh& mesh, double noise) {
  constexpr double least_share = 0.2, margin = 30;
  double area = 0, exact_area = 0;
  for (const int t : random_subset(mesh.triangles.size(), sample_size)) {
    const Vec3 normal = area_vector(mesh, mesh.triangles[t]);
    const double own = normal.norm();
    const double length = longest_edge(mesh, t);
    std::vector<Vec3> points;
    for (const int corner : mesh.triangles[t]) points.push_back(mesh.points[corner]);
    bool flat = false;
    for (int h = 3 * t; h < 3 * t + 3; ++h) {
      if (mesh.twins[h] < 0) continue;
      points.push_back(mesh.points[mesh.apex(mesh.twins[h])]);
      flat |= std::abs((points.back() - points[0]).dot(normal)) < noise * own;
    }
    const auto is_round = [&] {
      const std::optional<ExactSurface> sphere = sphere_through(points[0], points[1], points[2], points[3]);
      return sphere && largest_distance(fit_surface(*sphere, points), points) < noise;
    };
    area += own;
    if (flat && is_in_divided_triangle(mesh, t, noise)) continue;
    if ((flat && square(length) > margin * noise) ||
        (points.size() == 6 && std::pow(length, 3) > margin * noise && is_round()))
      exact_area += own;
  }
  return exact_area > least_share * area;
}

}  // namespace nurbify
