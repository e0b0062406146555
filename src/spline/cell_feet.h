// The foot points of a few close targets at once, in vector code.
#pragma once

#include <span>

#include "spline/surface_evaluator.h"

namespace nurbify {

/// One knot cell of a bicubic polynomial surface, in powers of its local coordinates.
class CellFeet {
 public:
  static constexpr std::size_t batch = 16;

  struct Feet {
    std::array<double, batch> u, v;
    /// Infinite for a target whose foot is not in the cell, or was not reached as closely as was asked.
    std::array<double, batch> squared_distance;
  };

  static bool serves(const SurfaceEvaluator& surface);

  /// Of at most `batch` targets, in the cell of `start`. The accuracy is that of SurfaceEvaluator::foot_point. The cell
  /// is kept for the next call, so the surface's control points must not change.
  Feet find(const SurfaceEvaluator& surface, const FootPoint& start, std::span<const Vec3> targets, double accuracy);

 private:
  void load(const SurfaceEvaluator& surface, int span_u, int span_v);

  const SurfaceEvaluator* surface_ = nullptr;
  int span_u_ = -1, span_v_ = -1;
  double coefficients_[3][4][4] = {};  ///< by coordinate, and by the powers of u and of v
};

}  // namespace nurbify
