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
  void report(std::string_view activity) const {
    if (callback_ && !callback_(activity)) throw Cancelled();
  }

  /// It has no limit until it is given one. Use it outside parallel loops.
  Budget& budget() const { return *budget_; }

 private:
  ProgressCallback callback_;
  std::shared_ptr<Budget> budget_;
};

}  // namespace nurbify
