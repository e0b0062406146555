// What holds the open sides of a network to the exact faces round it.
#pragma once

#include <functional>

#include "fit/cells.h"
#include "nurbify/exact.h"

namespace nurbify {

struct Surroundings {
  /// The surface beyond the nearest part of the border, or null where that is free. It takes a point, and the way along
  /// the border with the network on the left.
  std::function<const ExactSurface*(const Vec3&, const Vec3&)> surface_at;
  double widest_gap = 0, widest_bend = 0;
};

/// A point of a side that is to lie on a surface, and be tangent to it.
struct Pin {
  const ExactSurface* surface;
  Place place;
  int side;
};

struct PinMisfit {
  Pin pin;
  double gap, bend;
};

class Pins {
 public:
  /// Holds nothing.
  Pins() = default;
  Pins(const Surroundings& surroundings, const std::vector<SurfaceEvaluator>& faces, const Adjacency& across);

  double widest_gap() const { return widest_gap_; }
  /// They are soft at first, so that a border can turn far without folding.
  int firmness() const { return firmness_; }
  void tighten() { firmness_ = std::min(firmness_ + 1, 3); }

  /// Some along each side of the cell that is pinned, with both ends.
  std::vector<Pin> of_cell(const SurfaceEvaluator& face, const Cell& cell) const;
  /// Of all pins.
  std::vector<PinMisfit> misfits(const std::vector<SurfaceEvaluator>& faces, const Cells& cells) const;
  /// As a share of what is allowed.
  double excess_of(const PinMisfit& misfit) const {
    return std::max(misfit.gap / widest_gap_, misfit.bend / widest_bend_);
  }

 private:
  std::vector<std::array<const ExactSurface*, 4>> beyond_;  // each side of each face
  double widest_gap_ = 0, widest_bend_ = 0;
  int firmness_ = 0;
};

}  // namespace nurbify
