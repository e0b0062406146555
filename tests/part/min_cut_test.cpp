#include "part/free_form/min_cut.h"

#include <gtest/gtest.h>

#include <cmath>

namespace nurbify {
namespace {

TEST(MinimumCut, FollowsTheLightEdgesThroughAGridOfAnySize) {
  for (const int size : {20, 400}) {
    const auto node = [&](int x, int y) { return 2 + x * size + y; };
    const auto is_left = [&](int x, int y) { return x < size * (0.5 + 0.2 * std::sin(7.0 * y / size)); };
    std::vector<CutEdge> edges;
    const auto link = [&](int x, int y, int to_x, int to_y) {
      edges.push_back({node(x, y), node(to_x, to_y), is_left(x, y) == is_left(to_x, to_y) ? 100 : 1});
    };
    for (int i = 0; i < size; ++i) {
      edges.insert(edges.end(), {{0, node(0, i), 100}, {1, node(size - 1, i), 100}});
      for (int j = 1; j < size; ++j) link(i, j - 1, i, j), link(j - 1, i, j, i);
    }
    const std::vector<char> stays = minimum_cut(2 + size * size, edges);
    int astray = 0;
    for (int x = 0; x < size; ++x)
      for (int y = 0; y < size; ++y) astray += (stays[node(x, y)] != 0) != is_left(x, y);
    EXPECT_LE(astray, size * size / 1000) << size;
  }
}

}  // namespace
}  // namespace nurbify
