#include "layout/quads/atlas.h"

#include <gtest/gtest.h>

namespace nurbify {
namespace {

TEST(Atlas, ChartsAreInvertibleAndContinuousAcrossSeams) {
  for (const int valence : {3, 4, 5, 7}) {
    std::vector<Quad> quads;
    for (int i = 0; i < valence; ++i) quads.push_back({0, 1 + 2 * i, 2 + 2 * i, 1 + (2 * i + 2) % (2 * valence)});
    const Atlas atlas(quads);
    const int node = atlas.quads()[0][0];
    ASSERT_EQ(atlas.stars()[node].valence(), valence);
    for (int quad = 0; quad < valence; ++quad) {
      const Place back = atlas.from_chart(node, atlas.to_chart(node, {quad, {0.3, 0.8}}).value());
      EXPECT_EQ(back.face, quad);
      EXPECT_LT((back.uv - Vec2(0.3, 0.8)).norm(), 1e-12);
      const Vec2 here = atlas.to_chart(node, {quad, {0, 0.6}}).value();
      EXPECT_LT((here - atlas.to_chart(node, {(quad + 1) % valence, {0.6, 0}}).value()).norm(), 1e-12);
    }
  }
}

TEST(Atlas, WalksToWhatItSeesAcrossSeamsAndStopsAtABorder) {
  const Atlas atlas({{0, 1, 5, 4}, {2, 6, 5, 1}, {7, 6, 2, 3}});
  const Place from{0, {0.2, 0.3}}, to{2, {0.6, 0.1}},
      reached = atlas.walk(from, atlas.seen_from(from, to, 2).value(), 2);
  EXPECT_EQ(reached.face, to.face);
  EXPECT_LT((reached.uv - to.uv).norm(), 1e-12);
  EXPECT_EQ(atlas.walk(from, {0.2, -1}, 2).uv, Vec2(0.2, 0));
}

}  // namespace
}  // namespace nurbify
