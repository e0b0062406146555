// The bounds of a repair as soft penalties, each over one element.
#pragma once

#include <memory>

#include "fit/repair/area_bounds.h"
#include "fit/repair/mend.h"

namespace nurbify {

/// It follows the control points of the fit's faces, which must outlive it.
class Penalty {
 public:
  virtual ~Penalty() = default;

  /// The number of its bounds.
  virtual std::size_t count() const { return 1; }
  /// The sum of their weighted shortfalls, squared.
  virtual double value() const = 0;
  /// Adds the Gauss-Newton rows of those that are broken, over the control points of its element.
  virtual void add_rows(DenseEquations& equations) const = 0;
};

/// On the area and the bending of a cell.
std::unique_ptr<Penalty> penalty_on(const FlawedFit& fit, int cell, int firmness, CellProbes probes);
/// On the gaps and the kinks at a cell's pins.
std::unique_ptr<Penalty> penalty_on(const FlawedFit& fit, int cell, std::vector<Pin> pins);
/// These two are over the cells of both places, in that order.
std::unique_ptr<Penalty> penalty_on(const FlawedFit& fit, const Gap& gap);
std::unique_ptr<Penalty> penalty_on(const FlawedFit& fit, const CreaseBound& crease);

}  // namespace nurbify
