#pragma once

#include "core/random.h"
#include "fit/sample.h"
#include "support/shapes.h"

namespace nurbify {

/// Points of the shape, each at its own parameters on face 0. `count` includes those that are not kept.
inline std::vector<Sample> random_samples(const shapes::Shape& shape, int count, const shapes::Keep& keep = {}) {
  std::vector<Sample> samples;
  for (int i = 0; i < count; ++i) {
    const Vec2 uv(random_unit(i, 1), random_unit(i, 2));
    if (!keep || keep(uv.x(), uv.y())) samples.push_back({shape(uv.x(), uv.y()), {0, uv}});
  }
  return samples;
}

}  // namespace nurbify
