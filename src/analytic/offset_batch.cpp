#include "analytic/offset_batch.h"

#include "core/vector_code.h"

namespace nurbify {

// The points are in `across`.
void OffsetBatch::measure_loaded_points() {
  with_vector_code([&] {
    const auto for_each_point = [&](const auto& finish) {
      for_each([&](std::size_t i) {
        double x = across[0][i] - origin_[0], y = across[1][i] - origin_[1], z = across[2][i] - origin_[2];
        const double up = height[i] = x * axis_[0] + y * axis_[1] + z * axis_[2];
        across[0][i] = x -= up * axis_[0], across[1][i] = y -= up * axis_[1], across[2][i] = z -= up * axis_[2];
        finish(i, x * x + y * y + z * z);
      });
    };
    const auto set = [&](std::size_t i, const ExactProfile::Offset& offset) {
      distance[i] = offset.distance, upward[i] = offset.upward, spread[i] = offset.outward / reach[i];
    };
    if (is_plane_) {
      for_each_point([&](std::size_t i, double) { distance[i] = height[i], reach[i] = upward[i] = 1, spread[i] = 0; });
    } else if (profile_.is_circle()) {
      for_each_point([&](std::size_t i, double squared) {
        set(i, profile_.from_circle(reach[i] = ExactProfile::positive_root(squared), height[i]));
      });
    } else {
      for_each_point([&](std::size_t i, double squared) {
        set(i, profile_.from_line(reach[i] = ExactProfile::positive_root(squared), height[i]));
      });
    }
  });
}

}  // namespace nurbify
