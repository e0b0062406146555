#include "features/scanned/judge_surface.h"

#include "analytic/offset_batch.h"
#include "core/vector_code.h"

namespace nurbify {
namespace {

constexpr double most_squared_misfit = 16;
// Normals come from the same points, and so count for less.
constexpr double weight_of_normals = 0.5;

struct MisfitSums {
  double squared_distances = 0, cost = 0;
};

void add_misfits(const ExactSurface& surface, const OffsetBatch& batch, std::span<const ScanSample> samples,
                 double noise, MisfitSums& sums) {
  using Column = double[OffsetBatch::most];
  const std::size_t end = batch.padded_count();
  Column normals[3], slacks, spacings, turns, place_costs{}, normal_costs{};
  for (std::size_t i = 0; i < end; ++i) {
    const ScanSample& sample = samples[std::min(i, samples.size() - 1)];
    normals[0][i] = sample.normal[0], normals[1][i] = sample.normal[1], normals[2][i] = sample.normal[2];
    slacks[i] = sample.slack, spacings[i] = sample.spacing;
  }
  // Only a cone bends more toward its axis.
  const bool is_cone = surface.type == SurfaceType::cone;
  const double even_bending = is_cone ? 0 : bending_at(surface, surface.origin),
               cone_bending = is_cone ? std::cos(surface.half_angle) : 0;
  batch.for_each(
      [&](std::size_t i) { turns[i] = turn_over_spacing(spacings[i], even_bending + cone_bending / batch.reach[i]); });
  batch.for_each([&](std::size_t i) {
    const auto gap = [&](int k) { return square(batch.normal(k, i) - normals[k][i]); };
    const Misfit misfit =
        misfit_of({batch.distance[i], std::sqrt(gap(0) + gap(1) + gap(2))}, slacks[i], spacings[i], turns[i], noise);
    place_costs[i] = std::min(most_squared_misfit, square(misfit.distance));
    normal_costs[i] = std::min(most_squared_misfit, square(misfit.angle));
  });
  for (std::size_t i = 0; i < samples.size(); ++i) {
    sums.squared_distances += square(batch.distance[i]);
    sums.cost += place_costs[i] + weight_of_normals * normal_costs[i];
  }
}

}  // namespace

// A torus whose tube is wider than the whole scan is a cone in disguise, and would escape the tests that cones face.
bool is_sound(const ExactSurface& surface) {
  constexpr double largest_radius = 50, largest_tube = 1;
  return is_plane(surface) ||
         (surface.radius > 0 && surface.radius < largest_radius && surface.half_angle < radians(89) &&
          (surface.type != SurfaceType::torus || (surface.minor_radius > 0 && surface.minor_radius < largest_tube)));
}

Choice judged(const ExactSurface& surface, std::span<const ScanSample> samples, double noise) {
  if (!is_sound(surface)) return {surface, HUGE_VAL, HUGE_VAL};
  MisfitSums sums;
  OffsetBatch batch(surface);
  with_vector_code([&] {
    for (std::size_t first = 0; first < samples.size(); first += batch.count)
      add_misfits(surface, batch, batch.measure(samples.subspan(first), &ScanSample::point), noise, sums);
  });
  if (std::isnan(sums.squared_distances)) return {surface, HUGE_VAL, HUGE_VAL};
  const auto count = static_cast<double>(samples.size());
  return {surface, std::sqrt(sums.squared_distances / count), sums.cost / count};
}

}  // namespace nurbify
