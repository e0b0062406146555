// Where to repair a fit and how hard, from its defects and from the repairs that it has had.
#pragma once

#include "fit/repair/defects.h"
#include "fit/repair/mend.h"

namespace nurbify {

/// Serves one set of knots.
class RepairPlan {
 public:
  /// `faces`, `across` and `cells` must outlive it.
  RepairPlan(const std::vector<SurfaceEvaluator>& faces, const Adjacency& across, const Cells& cells, double tolerance);

  /// Plans the next repair.
  void answer(const Defects& defects);

  /// The weight, beside the cell's data, of the fairing that it gets on top of the usual.
  double extra_bending(int cell) const;
  const Mending& mending() const { return mending_; }
  /// For each cell, whether it is to be pulled taut before the mending, and its samples let go.
  const std::vector<char>& tangled() const { return tangled_; }

 private:
  int index_at(const Place& place) const { return cells_.index(cell_at(faces_, place)); }
  std::vector<int> cells_round(const Place& place, int rings) const;
  void treat(const Place& place, int earlier_repairs, bool is_fold);

  const std::vector<SurfaceEvaluator>& faces_;
  const Adjacency& across_;
  const Cells& cells_;
  double tolerance_;
  std::vector<int> repairs_;  // how many each cell has had
  std::vector<char> tangled_;
  Mending mending_;
};

}  // namespace nurbify
