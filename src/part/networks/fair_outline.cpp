// A stiff elastic ring, tied to the points by weak springs. Those that it stretches too far are made stronger in turn,
// so it bends tightly only where it must.
#include "part/networks/fair_outline.h"

#include "analytic/surfaces.h"
#include "core/sparse.h"

namespace nurbify {
namespace {

// In spacings.
constexpr double farthest_in = 0.6, farthest_out = 0.12, longest_ripple = 40;

// Lengths are counted in spacings, which differ from place to place. The points that a cut makes come in bunches.
struct EvenLoop {
  std::vector<Vec3> points;
  std::vector<double> spacings;
};

EvenLoop evened(const std::vector<Vec3>& loop) {
  constexpr int reach = 4;
  constexpr double cuts_per_spacing = 1.3;
  const int count = static_cast<int>(loop.size());
  const auto step = [&](int i) -> Vec3 {
    return loop[(i + 1 + reach * count) % count] - loop[(i + reach * count) % count];
  };
  EvenLoop even;
  double ahead = 0;
  for (int i = 0; i < count; ++i) {
    double mean = 0;
    for (int k = -reach; k <= reach; ++k) mean += step(i + k).norm() / (2 * reach + 1);
    const double length = step(i).norm() / mean;
    for (; ahead < length; ++ahead) {
      even.points.emplace_back(loop[i] + ahead / length * step(i));
      even.spacings.push_back(cuts_per_spacing * mean);
    }
    ahead -= length;
  }
  return even;
}

std::vector<Vec3> ring_through(const std::vector<Vec3>& points, const Eigen::VectorXd& springs) {
  const int count = static_cast<int>(points.size());
  std::vector<Triplet> entries;
  Eigen::MatrixXd pulls(count, 3);
  for (int i = 0; i < count; ++i) {
    entries.insert(entries.end(), {{i, i, springs[i] + 6},
                                   {i, (i + 1) % count, -4},
                                   {(i + 1) % count, i, -4},
                                   {i, (i + 2) % count, 1},
                                   {(i + 2) % count, i, 1}});
    pulls.row(i) = springs[i] * points[i];
  }
  const SparseMatrix matrix = from_triplets(count, count, entries);
  const Eigen::MatrixXd solution = Cholesky(matrix).solve(pulls);
  return {solution.rowwise().begin(), solution.rowwise().end()};
}

std::vector<OutlinePoint> on_surface(const ExactSurface& surface, const std::vector<Vec3>& ring) {
  std::vector<OutlinePoint> outline;
  for (std::size_t i = 0; i < ring.size(); ++i) {
    const Vec3 along = ring[(i + 1) % ring.size()] - ring[(i + ring.size() - 1) % ring.size()];
    outline.push_back(
        {nearest_point(surface, ring[i]), offset_from(surface, ring[i]).normal.cross(along).normalized()});
  }
  return outline;
}

// By the four-point scheme.
std::vector<Vec3> doubled(const std::vector<Vec3>& ring) {
  const auto at = [&](std::size_t i) -> const Vec3& { return ring[i % ring.size()]; };
  std::vector<Vec3> finer;
  for (std::size_t i = 0; i < ring.size(); ++i)
    finer.insert(finer.end(), {at(i + 1), (9 * (at(i + 1) + at(i + 2)) - at(i) - at(i + 3)) / 16});
  return finer;
}

}  // namespace

std::vector<OutlinePoint> fair_outline(const ExactSurface& surface, const std::vector<Vec3>& loop) {
  constexpr int rounds = 12;
  constexpr double strongest_spring = 0.3;
  const EvenLoop even = evened(loop);
  const double wave = 2 * pi / std::min(longest_ripple, static_cast<double>(even.points.size()) / 2.5);
  Eigen::VectorXd springs = Eigen::VectorXd::Constant(std::ssize(even.points), square(square(wave)));
  std::vector<Vec3> ring;
  for (int round = 0; round < rounds; ++round) {
    ring = ring_through(even.points, springs);
    const std::vector<OutlinePoint> outline = on_surface(surface, ring);
    for (int i = 0; i < ring.size(); ++i) {
      const double depth = (outline[i].point - even.points[i]).dot(outline[i].inward) / even.spacings[i];
      if (depth > farthest_in || depth < -farthest_out)
        springs[i] = std::max(springs[i], std::min(2 * springs[i], strongest_spring));
    }
  }
  return on_surface(surface, doubled(doubled(ring)));
}

}  // namespace nurbify
