// The bound on a run. Work is counted, not timed, so a run ends the same way on any machine and number of threads.
#pragma once

#include <cmath>

namespace nurbify {

/// The items whose number decides how long the repeated stages take.
enum class Work {
  solved_sample,          ///< in one round of least squares and parameter correction
  solved_control_point,   ///< in the same
  mended_bound,           ///< in one step of a local repair
  factoring_operation,    ///< of a Cholesky factorization
  checked_control_point,  ///< in one search for folds or crossings
  trimmed_sample,
  sized_vertex,       ///< of the mesh that a layout is made of
  relaxed_vertex,     ///< of a working mesh, in one pass over its quads
  mapped_vertex,      ///< of a finished layout
  quantized_product,  ///< of two whole unknowns of a grid map
  network_patch,      ///< from its layout to its checks; a forecast, which is spent as the items above
  begun_body,         ///< what even the least one takes, up to the writing
  grown_facet,        ///< of an export, under one guess at its surface
  drawn_triangle,     ///< in one attempt at a part
  checked_face,       ///< of a part whose edges could all be drawn
};

/// Amounts are in units of up to a second on one core. Of what is granted, the first quarter may go into a kind of
/// model that has a surer one behind it, the first half into making models better, the third quarter only into making
/// them valid, and the last is a reserve.
class Budget {
 public:
  /// Adds to what is left, and divides that anew. The first grant sets the limit.
  void grant(double amount);
  void release_reserve();

  void spend(Work item, double count);

  /// A new budget with that share of what is left of this one. What it spends counts here once it is charged.
  Budget portion(double share) const;
  void charge(const Budget& portion);

  /// Ask only where the work is wanted: a refusal is remembered.
  bool allows_venturing() { return allows(venturing_limit_); }
  bool allows_improving() { return allows(improving_limit_); }
  bool allows_repairing() { return allows(repairing_limit_); }
  /// For a step that cannot stop halfway: whether it would end while improving is still allowed.
  bool affords(Work item, double count);
  bool has_refused() const { return has_refused_; }

  double spent() const { return spent_; }
  double granted() const { return granted_; }

 private:
  bool allows(double limit);

  double spent_ = 0, granted_ = 0, end_ = 0, reserve_ = 0;
  double venturing_limit_ = HUGE_VAL, improving_limit_ = HUGE_VAL, repairing_limit_ = HUGE_VAL;
  bool has_refused_ = false;
};

}  // namespace nurbify
