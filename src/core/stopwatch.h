#pragma once

#include <algorithm>
#include <chrono>
#include <string>
#include <utility>
#include <vector>

namespace nurbify {

/// Wall time by stage.
class Stopwatch {
 public:
  using Laps = std::vector<std::pair<std::string, double>>;

  /// Adds the time since the last call to the named stage.
  void lap(const std::string& stage) {
    auto entry = std::ranges::find(laps_, stage, &Laps::value_type::first);
    if (entry == laps_.end()) entry = laps_.insert(entry, {stage, 0});
    const auto now = std::chrono::steady_clock::now();
    entry->second += std::chrono::duration<double>(now - std::exchange(last_, now)).count();
  }

  const Laps& laps() const { return laps_; }

 private:
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
  Laps laps_;
};

}  // namespace nurbify
