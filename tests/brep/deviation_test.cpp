#include "brep/deviation.h"

#include <gtest/gtest.h>

namespace nurbify {
namespace {

TEST(Deviation, FiguresOfKnownDistances) {
  const Deviation deviation = summarize(std::vector<double>{3, 0, 4, 1, 2}, 2, 0.2);
  EXPECT_DOUBLE_EQ(deviation.mean, 2);
  EXPECT_DOUBLE_EQ(deviation.rms, std::sqrt(6));
  EXPECT_EQ(deviation.max, 4);
  EXPECT_EQ(deviation.within_pct, 60);
  EXPECT_EQ(deviation.needed_tolerance, 3);
}

TEST(Deviation, TheNeededToleranceIsAnExactOrderStatistic) {
  std::vector<double> distances(50000);
  for (std::size_t i = 0; i < distances.size(); ++i) distances[i] = static_cast<double>(i * 7919 % distances.size());
  for (const double share : {0.0, 0.01, 0.3, 0.99}) {
    const Deviation deviation = summarize(distances, 1, share);
    EXPECT_EQ(deviation.needed_tolerance, 49999 - std::round(50000 * share));
    EXPECT_EQ(deviation.max, 49999);
  }
}

}  // namespace
}  // namespace nurbify
