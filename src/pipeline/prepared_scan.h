#pragma once

#include "nurbify/fit.h"

namespace nurbify {

/// A caller's scan as the verbs work on it: without its piles of identical points, and moved to the model's origin.
/// It is copied only if either changes it, and must outlive this.
class PreparedScan {
 public:
  /// Throws InputError for a scan that is not well formed.
  PreparedScan(const Scan& given, const std::optional<Origin>& origin);

  const Scan& scan() const { return changed_ ? *changed_ : given_; }
  const std::optional<RigidMotion>& motion() const { return motion_; }

  /// With the boundary and the corners moved as the scan was.
  FitOptions options_for(FitOptions options) const;

  /// Makes the values of this scan's points those of the caller's, and warns of the piles. `at_pile` is called once for
  /// each, with its place in the model's frame.
  template <class Value, class AtPile>
  void restore_piles(std::vector<Value>& values, std::vector<std::string>& warnings, const AtPile& at_pile) const {
    if (piled_.empty()) return;
    warnings.insert(warnings.begin(), warning_);
    std::vector<Value> of_piles, all;
    for (const Vec3& place : places_) of_piles.push_back(at_pile(place));
    for (std::size_t i = 0, next = 0; i < given_.points.size(); ++i)
      all.push_back(next < piled_.size() && piled_[next] == i ? of_piles[pile_of_[next++]] : values[i - next]);
    values = std::move(all);
  }

 private:
  const Scan& given_;
  std::optional<Scan> changed_;
  std::optional<RigidMotion> motion_;
  std::vector<int> piled_, pile_of_;  ///< the points, and the place of each in `places_`
  std::vector<Vec3> places_;
  std::string warning_;
};

}  // namespace nurbify
