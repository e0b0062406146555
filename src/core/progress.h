// The one context that carries progress reports and cancellation through long work.
#pragma once

#include <string_view>
#include <utility>

#include "nurbify/types.h"

namespace nurbify {

class Progress {
 public:
  Progress() = default;
  explicit Progress(ProgressCallback callback) : callback_(std::move(callback)) {}

  /// Says what is being done, and throws Cancelled if the user asked to stop. Call it outside parallel loops.
  void report(std::string_view activity) const {
    if (callback_ && !callback_(activity)) throw Cancelled();
  }

 private:
  ProgressCallback callback_;
};

}  // namespace nurbify
