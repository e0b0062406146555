// Lets a fit work on as few of its samples as its net needs.
#pragma once

#include "fit/sample.h"

namespace nurbify {

class SamplePool {
 public:
  explicit SamplePool(std::vector<Sample> samples);

  bool is_drained() const { return share_ >= 1; }

  /// Adds to `active`, which must hold what this pool has given so far, until it is an even spread of about `wanted`
  /// samples, or all of them if that is not many more. Samples that are near each other stay near in memory.
  /// A new sample starts as far from its home as its neighbour has moved. False if none was added.
  bool draw(std::size_t wanted, std::vector<Sample>& active);

 private:
  bool is_drawn(int position, double share) const;

  std::vector<Sample> samples_;
  std::vector<int> order_;
  double share_ = 0;
};

}  // namespace nurbify
