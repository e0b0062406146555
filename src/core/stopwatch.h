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
  void lap(const std::string& stage) { seconds_of(stage) += restart(); }

  /// Shares that time among the stages of watches that ran side by side.
  void lap_like(const std::vector<Stopwatch>& others) {
    double whole = 1e-300;
    for (const Stopwatch& other : others)
      for (const auto& [stage, seconds] : other.laps_) whole += seconds;
    const double passed = restart();
    for (const Stopwatch& other : others)
      for (const auto& [stage, seconds] : other.laps_) seconds_of(stage) += seconds / whole * passed;
  }

  /// Returns that time, and adds it to no stage.
  double restart() {
    const auto now = std::chrono::steady_clock::now();
    return std::chrono::duration<double>(now - std::exchange(last_, now)).count();
  }

  const Laps& laps() const { return laps_; }

 private:
  double& seconds_of(const std::string& stage) {
    const auto entry = std::ranges::find(laps_, stage, &Laps::value_type::first);
    return (entry == laps_.end() ? laps_.emplace_back(stage, 0) : *entry).second;
  }

  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
  Laps laps_;
};

}  // namespace nurbify
