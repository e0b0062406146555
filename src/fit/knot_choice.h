// Which knots to add, and which to take away.
#pragma once

#include <functional>

#include "fit/cells.h"
#include "fit/knot_ties.h"

namespace nurbify {

/// A fit as it stands, to choose knots by.
struct FitView {
  const std::vector<SurfaceEvaluator>& faces;
  const Adjacency& across;
  const std::vector<Vec2>& extents;
  const Cells& cells;
  const std::vector<Sample>& samples;
  const KnotTies& ties;
};

struct SplitOptions {
  std::function<double(const Sample&)> error_indicator;  ///< how much a sample asks for finer knots; 0 for most
  double share_of_error = 0.5;                           ///< stop once the chosen spans carry this much of it
  double max_growth = 0.5;                               ///< or once they add this share of control points
  std::array<int, 2> max_spans{1 << 20, 1 << 20};
  bool needs_samples = true;  ///< leave a span whole if its halves would be finer than the samples
};

/// Halves the spans that carry the largest error indicator for each control point that they add, and gives the new
/// breakpoints to the face across a seam where the error lies beside that seam. Tied spans count as one. False if no
/// span could be halved.
bool split_spans(const FitView& fit, const SplitOptions& options, std::vector<Breaks>& breaks);

/// Adds the middle of the cell's span in that direction, and of the spans tied to it, unless `breaks` have it.
void halve_span(const FitView& fit, const Cell& cell, int direction, std::vector<Breaks>& breaks);

struct InnerKnot {
  int direction, index;  ///< into the face's breaks
  double cost;           ///< proportional to the squared error that its removal would add
};

/// The inner knots of face 0, the least needed first.
std::vector<InnerKnot> knots_by_need(const FitView& fit);

/// Removes up to `total` knots in the order given, at most `quota` in each direction, and no two that are neighbours.
Breaks without_knots(const Breaks& breaks, const std::vector<InnerKnot>& knots, std::array<int, 2> quota, int total);

}  // namespace nurbify
