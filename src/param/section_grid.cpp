// Azariadis (2004), sections 3.4 to 3.6.
#include "param/section_grid.h"

#include <algorithm>

#include "core/parallel.h"
#include "core/polyline.h"
#include "core/sparse.h"
#include "spline/surface_evaluator.h"

namespace nurbify {
namespace {

// The cubics through values at equal steps, with knots by averaging.
struct Interpolator {
  Knots knots;
  Eigen::MatrixXd to_control_points;

  explicit Interpolator(int count) {
    std::vector<double> breaks{0};
    for (int i = 2; i < count - 2; ++i) breaks.push_back(i / (count - 1.0));
    breaks.push_back(1);
    knots = knots_from_breaks(3, breaks);
    std::vector<Triplet> values;
    for (int i = 0; i < count; ++i) {
      const BasisRow row = basis_row(knots, i / (count - 1.0));
      for (int k = 0; k < 4; ++k) values.emplace_back(i, row.first + k, row.weights[k]);
    }
    to_control_points = solve_unsymmetric(from_triplets(count, count, values), Eigen::MatrixXd::Identity(count, count));
  }

  Curve3 operator()(const SectionGrid& grid, int direction, int section) const {
    Curve3 curve{knots, std::vector<Vec3>(knots.count(), Vec3::Zero())};
    for (int i = 0; i < knots.count(); ++i)
      for (int k = 0; k < knots.count(); ++k)
        curve.points[i] += to_control_points(i, k) * grid.points[grid.index(direction, section, k)];
    return curve;
  }
};

// The share of a section's length that lies before each of its points.
std::vector<double> length_shares(const SectionGrid& grid, int direction, int section) {
  std::vector<Vec3> points;
  for (int k = 0; k < grid.size[direction]; ++k) points.push_back(grid.points[grid.index(direction, section, k)]);
  return shares_along(points);
}

// For each point of a section, the parameter at which it would be spaced as the two border sections' points are.
std::vector<double> even_parameters(const SectionGrid& grid, int direction, int section) {
  const int last = grid.size[1 - direction] - 1, steps = grid.size[direction] - 1;
  const std::vector<double> before = length_shares(grid, direction, 0), after = length_shares(grid, direction, last),
                            own = length_shares(grid, direction, section);
  std::vector<double> parameters;
  for (int k = 0; k <= steps; ++k) {
    const double wanted = std::lerp(before[k], after[k], 1.0 * section / last);
    const auto above = std::upper_bound(own.begin() + 1, own.end() - 1, wanted);
    parameters.push_back(
        (static_cast<double>(above - own.begin() - 1) + (wanted - above[-1]) / (*above - above[-1] + 1e-300)) / steps);
  }
  return parameters;
}

Vec2 in_direction(int direction, double along, double across) {
  return direction == 0 ? Vec2(along, across) : Vec2(across, along);
}

// A path across the domain: a quadratic B-spline of four control points, of which the inner two lie `bends` aside.
struct Path {
  int direction;
  double across;
  Vec2 bends = Vec2::Zero();

  Vec2 operator()(double t) const {
    const auto hump = [](double s) { return s < 0.5 ? s * (4 - 6 * s) : 2 * square(1 - s); };
    return in_direction(direction, t, std::clamp(across + bends.x() * hump(t) + bends.y() * hump(1 - t), 0.0, 1.0));
  }
};

Path shortest_path(const SurfaceEvaluator& surface, Path path, double room) {
  const auto length = [&](const Path& tried) {
    constexpr int steps = 24;
    double sum = 0;
    Vec3 last = surface.tangents(tried(0)).point;
    for (int k = 1; k <= steps; ++k) {
      const Vec3 point = surface.tangents(tried(1.0 * k / steps)).point;
      sum += (point - last).norm();
      last = point;
    }
    return sum;
  };
  double least = length(path);
  for (double step = room / 2; step > room / 64; step /= 2) {
    for (const Vec2& way : {Vec2(1, 0), Vec2(-1, 0), Vec2(0, 1), Vec2(0, -1)}) {
      const Path moved{path.direction, path.across, path.bends + step * way};
      if (const double value = length(moved); value < least) std::tie(least, path) = std::pair(value, moved);
    }
  }
  return path;
}

}  // namespace

SectionGrid sample_grid(const Surface& surface, const Sides& sides, const std::array<int, 2>& size) {
  const SurfaceEvaluator evaluator(surface);
  SectionGrid grid{size};
  for (int i = 0; i < size[0]; ++i) {
    for (int j = 0; j < size[1]; ++j) {
      const Vec2 uv(i / (size[0] - 1.0), j / (size[1] - 1.0));
      const Tangents at = evaluator.tangents(uv);
      grid.normals.push_back(at.normal());
      grid.points.push_back(j == 0 || j == size[1] - 1   ? evaluate(sides[0][j > 0], uv.x())
                            : i == 0 || i == size[0] - 1 ? evaluate(sides[1][i > 0], uv.y())
                                                         : at.point);
    }
  }
  return grid;
}

Surface interpolate(const SectionGrid& grid) {
  SectionGrid net = grid;
  const std::array<Interpolator, 2> interpolators{Interpolator(grid.size[0]), Interpolator(grid.size[1])};
  for (const int direction : {0, 1}) {
    for (int section = 0; section < grid.size[1 - direction]; ++section) {
      const Curve3 curve = interpolators[direction](net, direction, section);
      for (int k = 0; k < grid.size[direction]; ++k) net.points[net.index(direction, section, k)] = curve.points[k];
    }
  }
  return {interpolators[0].knots, interpolators[1].knots, std::move(net.points)};
}

void relax(SectionGrid& grid) {
  std::vector<Vec3> relaxed = grid.points;
  for (const int direction : {0, 1}) {
    const Interpolator interpolator(grid.size[direction]);
    for (int section = 1; section + 1 < grid.size[1 - direction]; ++section) {
      const Curve3 curve = interpolator(grid, direction, section);
      const std::vector<double> parameters = even_parameters(grid, direction, section);
      for (int k = 1; k + 1 < grid.size[direction]; ++k) {
        const int index = grid.index(direction, section, k);
        relaxed[index] += (evaluate(curve, parameters[k]) - grid.points[index]) / 2;
      }
    }
  }
  grid.points = std::move(relaxed);
}

std::vector<Section> find_crossovers(const SectionGrid& grid) {
  std::vector<Section> crossed;
  for (const int direction : {0, 1}) {
    for (int section = 1; section + 1 < grid.size[1 - direction]; ++section) {
      bool crosses = false;
      for (int k = 1; k + 1 < grid.size[direction]; ++k) {
        const int index = grid.index(direction, section, k);
        const Vec3 along =
            grid.points[grid.index(direction, section, k + 1)] - grid.points[grid.index(direction, section, k - 1)];
        const Vec3 forward = (direction == 0 ? 1 : -1) * grid.normals[index].cross(along);
        for (const int step : {-1, 1})
          crosses = crosses ||
                    step * forward.dot(grid.points[grid.index(direction, section + step, k)] - grid.points[index]) <= 0;
      }
      if (crosses) crossed.push_back({direction, section});
    }
  }
  return crossed;
}

SectionGrid geodesic_grid(const Surface& surface, const Sides& sides, const std::array<int, 2>& size, int direction) {
  const SurfaceEvaluator evaluator(surface);
  SectionGrid grid = sample_grid(surface, sides, size);
  const int last = size[1 - direction] - 1;
  std::vector<Path> paths(last + 1, {direction, 0});
  const auto find_path = [&](int section) {
    const double across = 1.0 * section / last;
    paths[section] = shortest_path(evaluator, {direction, across}, std::min({across, 1 - across, 0.25}));
  };
  parallel_for(paths.size(), find_path, 1);
  // Shortest paths bunch in valleys. Blending each with its neighbours keeps them apart.
  for (int section = 1; section < last; ++section) {
    const Path path{direction, paths[section].across,
                    (paths[section - 1].bends + paths[section].bends + paths[section + 1].bends) / 4};
    for (const bool evened : {false, true}) {
      const std::vector<double> parameters = even_parameters(grid, direction, section);
      for (int k = 1; k + 1 < size[direction]; ++k) {
        const Tangents at = evaluator.tangents(path(evened ? parameters[k] : k / (size[direction] - 1.0)));
        grid.points[grid.index(direction, section, k)] = at.point;
        grid.normals[grid.index(direction, section, k)] = at.normal();
      }
    }
  }
  return grid;
}

void replace_sections(SectionGrid& grid, const std::vector<Section>& sections) {
  for (const int direction : {0, 1}) {
    std::vector<char> removed(grid.size[1 - direction]);
    for (const Section& section : sections)
      removed[section.index * (section.direction == direction)] = section.direction == direction;
    for (int section = 1, before = 0; section + 1 < removed.size(); ++section) {
      if (!removed[section]) {
        before = section;
        continue;
      }
      const int after = static_cast<int>(std::find(removed.begin() + section, removed.end(), false) - removed.begin());
      const double share = 1.0 * (section - before) / (after - before);
      for (int k = 1; k + 1 < grid.size[direction]; ++k)
        grid.points[grid.index(direction, section, k)] = (1 - share) * grid.points[grid.index(direction, before, k)] +
                                                         share * grid.points[grid.index(direction, after, k)];
    }
  }
}

}  // namespace nurbify
