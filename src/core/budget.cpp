#include "core/budget.h"

#include <algorithm>
#include <utility>

namespace nurbify {
namespace {

// Rounded from the processor time of fits to scans and to exported parts. They need to be right only roughly.
double cost_of(Work item) {
  switch (item) {
    case Work::solved_sample:
      return 0.3e-6;
    case Work::solved_control_point:
      return 2e-6;
    case Work::mended_bound:
      return 0.8e-6;
    case Work::factoring_operation:
      return 0.07e-9;
    case Work::checked_control_point:
      return 3e-6;
    case Work::trimmed_sample:
      return 2e-6;
    case Work::sized_vertex:
      return 12e-6;
    case Work::relaxed_vertex:
      return 18e-6;
    case Work::mapped_vertex:
      return 7e-6;
    case Work::quantized_product:
      return 4e-6;
    case Work::network_patch:
      return 0.04;
    case Work::begun_body:
      return 0.02;
    case Work::grown_facet:
      return 2e-6;
    case Work::drawn_triangle:
      return 10e-6;
    case Work::checked_face:
      return 500e-6;
  }
  return 0;
}

}  // namespace

void Budget::grant(double amount) {
  granted_ += amount;
  // A step that has begun is finished, so the end may have been passed. That is not charged to the new grant.
  end_ = std::max(end_, spent_) + amount;
  reserve_ = (end_ - spent_) / 4;
  improving_limit_ = end_ - 2 * reserve_;
  venturing_limit_ = end_ - 3 * reserve_;
  repairing_limit_ = end_ - reserve_;
}

void Budget::release_reserve() {
  if (reserve_ == 0) return;
  repairing_limit_ = end_ = std::max(end_, spent_ + std::exchange(reserve_, 0));
  improving_limit_ = (spent_ + end_) / 2;
}

void Budget::spend(Work item, double count) { spent_ += cost_of(item) * count; }

Budget Budget::portion(double share) const {
  Budget part;
  part.end_ = share * std::max(0.0, end_ - spent_);
  part.venturing_limit_ = share * (venturing_limit_ - spent_);
  part.improving_limit_ = share * (improving_limit_ - spent_);
  part.repairing_limit_ = share * (repairing_limit_ - spent_);
  return part;
}

void Budget::charge(const Budget& portion) {
  spent_ += portion.spent_;
  has_refused_ |= portion.has_refused_;
}

bool Budget::affords(Work item, double count) { return allows(improving_limit_ - cost_of(item) * count); }

bool Budget::allows(double limit) {
  has_refused_ |= spent_ >= limit;
  return spent_ < limit;
}

}  // namespace nurbify
