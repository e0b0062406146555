// Azariadis (2004), section 3. Each round samples a slightly larger grid from the surface, projects it onto the cloud,
// relaxes it and interpolates it. The paper sums over the whole cloud; the nearest few points carry nearly all of that
// weight, and unlike the whole they do not draw the grid toward dense regions. Over an empty region a point is moved by
// its neighbours alone.
#include "param/dynamic_base.h"

#include <algorithm>
#include <optional>

#include "core/geometry.h"
#include "core/parallel.h"
#include "param/base_surfaces.h"

namespace nurbify {
namespace {

constexpr int neighbour_count = 24, first_size = 5, max_rounds = 60;
constexpr double first_smoothing = 0.5, fading = 0.7;

double confidence_of(const Vec3& offset, const Vec3& normal, double reach) {
  // A point far from the cloud sees its nearest part at a slant, which is no sign of a hole.
  const double aside = offset.cross(normal).norm() - std::abs(offset.dot(normal));
  return std::clamp(2 - 2 * aside / reach, 0.0, 1.0);
}

double mean_step(const SectionGrid& grid, const Vec2& lengths) {
  return (lengths.x() / (grid.size[0] - 1) + lengths.y() / (grid.size[1] - 1)) / 2;
}

class Evolution {
 public:
  Evolution(const Sides& sides, std::span<const Vec3> points)
      : sides_(sides), lengths_(side_lengths(sides)), cloud_(points) {
    result.surface = bilinear_coons(sides);
  }

  // One round; returns the root mean square of the moves that the cloud asked for, or nothing if a crossover stays.
  std::optional<double> advance(const std::array<int, 2>& size, double smoothing, bool last) {
    SectionGrid grid = projected(sample_grid(result.surface, sides_, size), smoothing, last);
    const double moved = moved_;
    std::vector<Section> crossed = accept(grid);
    if (!crossed.empty()) {
      grid = projected(geodesic_grid(result.surface, sides_, size, crossed[0].direction), smoothing, last);
      result.geodesic_repairs += (crossed = accept(grid)).empty();
    }
    for (int attempt = 0; attempt < 3 && !crossed.empty(); ++attempt) {
      smoothing = (1 + smoothing) / 2;
      grid = projected(sample_grid(result.surface, sides_, size), smoothing, false);
      result.smoothing_repairs += (crossed = accept(grid)).empty();
    }
    if (!crossed.empty()) {
      replace_sections(grid, crossed);
      result.removal_repairs += (crossed = accept(grid)).empty();
    }
    return crossed.empty() ? std::optional(moved) : std::nullopt;
  }

  DynamicBase result;

 private:
  SectionGrid projected(SectionGrid grid, double smoothing, bool last) {
    const double reach = mean_step(grid, lengths_) / 2;
    std::vector<CloudProjector::Move> moves(grid.points.size());
    const auto find_move = [&](std::size_t i) {
      moves[i] = last ? cloud_.gross_error(grid.points[i], grid.normals[i], reach)
                      : cloud_.least_squares(grid.points[i], grid.normals[i], reach);
    };
    parallel_for(moves.size(), find_move, 64);
    std::vector<double> distances(moves.size());
    double squares = 0;
    for (const int direction : {0, 1}) {
      for (int section = 1; section + 1 < grid.size[1 - direction]; ++section) {
        const std::vector<double> smoothed = smoothed_moves(grid, direction, section, moves, smoothing);
        for (int k = 1; k + 1 < grid.size[direction]; ++k) {
          const int index = grid.index(direction, section, k);
          distances[index] += smoothed[k] / 2;
          squares += moves[index].confidence * square(moves[index].distance) / 2;
        }
      }
    }
    moved_ = std::sqrt(squares / ((grid.size[0] - 2) * (grid.size[1] - 2)));
    for (std::size_t i = 0; i < distances.size(); ++i) grid.points[i] += distances[i] * grid.normals[i];
    if (!last) relax(grid);
    return grid;
  }

  // Makes the grid the surface, unless it has crossovers. The normals that it was moved along judge that: the new
  // surface's own would turn over with the grid.
  std::vector<Section> accept(const SectionGrid& grid) {
    Surface surface = interpolate(grid);
    SectionGrid judged = sample_grid(surface, sides_, grid.size);
    for (std::size_t i = 0; i < judged.normals.size(); ++i)
      if (judged.normals[i].dot(grid.normals[i]) < 0) judged.normals[i] = grid.normals[i];
    std::vector<Section> crossed = find_crossovers(judged);
    if (crossed.empty()) result.surface = std::move(surface);
    return crossed;
  }

  const Sides& sides_;
  Vec2 lengths_;
  CloudProjector cloud_;
  double moved_ = 0;
};

}  // namespace

CloudProjector::Move CloudProjector::least_squares(const Vec3& point, const Vec3& normal, double reach) const {
  thread_local std::vector<Neighbour> found;
  index_.nearest(point, neighbour_count, found);
  if (found[0].squared_distance == 0) return {0, 1};
  double sum = 0, total = 0;
  for (const Neighbour& neighbour : found) {
    const double weight = square(found[0].squared_distance / neighbour.squared_distance);
    sum += weight * normal.dot(points_[neighbour.index] - point);
    total += weight;
  }
  return {sum / total, confidence_of(points_[found[0].index] - point, normal, reach)};
}

CloudProjector::Move CloudProjector::gross_error(const Vec3& point, const Vec3& normal, double reach) const {
  thread_local std::vector<Neighbour> found;
  index_.nearest(point, neighbour_count, found);
  const Neighbour best = std::ranges::min(found, {}, [&](const Neighbour& neighbour) {
    const double along = square(normal.dot(points_[neighbour.index] - point)),
                 aside = neighbour.squared_distance - along;
    return square(aside) + along * neighbour.squared_distance;
  });
  return {normal.dot(points_[best.index] - point), confidence_of(points_[best.index] - point, normal, reach)};
}

std::vector<double> smoothed_moves(const SectionGrid& grid, int direction, int section,
                                   const std::vector<CloudProjector::Move>& moves, double smoothing) {
  const int count = grid.size[direction];
  const auto at = [&](int k) { return grid.index(direction, section, k); };
  // The tridiagonal system of the paper's equation 24, by elimination: t[k] = result[k] + carry[k] * t[k + 1].
  std::vector<double> result(count), carry(count);
  for (int k = 1; k + 1 < count; ++k) {
    const Vec3& normal = grid.normals[at(k)];
    const double data = (1 - smoothing) * moves[at(k)].confidence,
                 back = smoothing * normal.dot(grid.normals[at(k - 1)]);
    const double pull =
        data * moves[at(k)].distance +
        smoothing * normal.dot(grid.points[at(k - 1)] + grid.points[at(k + 1)] - 2 * grid.points[at(k)]);
    const double pivot = data + 2 * smoothing - back * carry[k - 1];
    result[k] = (pull + back * result[k - 1]) / pivot;
    carry[k] = smoothing * normal.dot(grid.normals[at(k + 1)]) / pivot;
  }
  for (int k = count - 2; k > 0; --k) result[k] += carry[k] * result[k + 1];
  return result;
}

DynamicBase dynamic_base(const Sides& sides, std::span<const Vec3> points, const std::array<int, 2>& max_size,
                         double accuracy) {
  using Stop = DynamicBase::Stop;
  constexpr double least_smoothing = 1e-4;  // so that a point over an empty region still has an equation
  Evolution evolution(sides, points);
  DynamicBase& result = evolution.result;
  std::array size{std::min(first_size, max_size[0]), std::min(first_size, max_size[1])};
  double smoothing = first_smoothing, moved_before = HUGE_VAL;
  while (result.stop == Stop::out_of_rounds && result.rounds++ < max_rounds) {
    const std::optional<double> moved = evolution.advance(size, std::max(smoothing, least_smoothing), false);
    if (!moved) {
      result.stop = Stop::crossover;
      return result;
    }
    if (*moved < accuracy && moved_before < accuracy) result.stop = Stop::accurate;
    if (size == max_size && smoothing < 0.05 && std::abs(*moved / moved_before - 1) < 0.02)
      result.stop = Stop::full_grid;
    moved_before = *moved;
    smoothing *= fading;
    for (const int direction : {0, 1})
      size[direction] = std::min(max_size[direction], size[direction] + 1 + size[direction] / 8);
  }
  evolution.advance(size, least_smoothing, true);
  return result;
}

}  // namespace nurbify
