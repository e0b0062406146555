// The progress line, and Ctrl-C.
#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <string>
#include <thread>

#include "nurbify/types.h"

namespace nurbify::cli {

/// While it lives, the first interrupt cancels the work at its next report, and a second ends the program at once.
/// Without a report the program ends within a second, unless an activity has begun with "writing".
/// If standard error is a terminal, work that takes over a second shows its activity there.
/// With `lists_activities`, for a program that runs this one, each new activity is a line there instead.
class Terminal {
 public:
  Terminal(bool quiet, bool lists_activities);
  Terminal(const Terminal&) = delete;
  Terminal& operator=(const Terminal&) = delete;
  ~Terminal();

  ProgressCallback callback();

  /// The signal that cancelled the work, or 0.
  static int interruption();

 private:
  void draw_until_done();

  bool lists_activities_;
  std::mutex mutex_;
  std::condition_variable wake_;
  std::string activity_ = "reading";
  bool done_ = false;
  std::thread painter_;
};

}  // namespace nurbify::cli
