// The one context that carries progress reports, cancellation and the budget through long work.
#pragma once

#include <memory>
#include <string_view>

#include "nurbify/types.h"

namespace nurbify {

class Budget;

class Progress {
 public:
  Progress();
  explicit Progress(ProgressCallback callback);

  /// Says what is being done, and throws Cancelled if the user asked to stop. Call it outside parallel loops.
  void report(std::string_view activity) const;

  /// It has no limit until it is given one. Use it outside parallel loops.
  Budget& budget() const { return *budget_; }

 private:
  std::shared_ptr<const ProgressCallback> callback_;
  std::shared_ptr<Budget> budget_;
};

/// Repeats this thread's last report if that was a while ago, so that a long stage can be cancelled without being given
/// the context. Parallel loops call it between their blocks. It takes as long as reading the clock.
void pulse();

}  // namespace nurbify
