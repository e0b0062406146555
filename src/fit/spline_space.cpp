#include "fit/spline_space.h"

#include "spline/knots.h"

namespace nurbify {

SpaceMaker single_face_space(const std::array<int, 2>& degree, bool periodic) {
  return [=](const std::vector<Breaks>& breaks) {
    const Surface face{knots_from_breaks(degree[0], breaks[0][0], periodic),
                       knots_from_breaks(degree[1], breaks[0][1])};
    const int stored = face.u.count() * face.v.count(), distinct = face.u.distinct_count() * face.v.count();
    std::vector<Triplet> entries;
    entries.reserve(stored);
    for (int i = 0; i < stored; ++i) entries.emplace_back(i, i % distinct, 1);
    return SplineSpace{{face}, from_triplets(stored, distinct, entries)};
  };
}

std::vector<double> even_breaks(int spans) { return breakpoints(uniform_knots(1, spans)); }

int index_from_side(const Surface& surface, int side, int k, int row) {
  const int last_u = surface.u.count() - 1, last_v = surface.v.count() - 1;
  const std::array<std::pair<int, int>, 4> index{
      {{k, row}, {last_u - row, k}, {last_u - k, last_v - row}, {row, last_v - k}}};
  return index[side].first * (last_v + 1) + index[side].second;
}

}  // namespace nurbify
