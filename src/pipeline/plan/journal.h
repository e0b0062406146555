// The record of a run's attempts.
#pragma once

#include <chrono>

#include "core/budget.h"
#include "core/outcome.h"
#include "nurbify/fit.h"
#include "pipeline/body/survey.h"

namespace nurbify {

class Journal {
 public:
  /// Both must outlive it.
  Journal(const Survey& survey, const Budget& budget) : survey_(survey), budget_(budget) {}

  /// Adds an attempt that took all the time and work since the last one. Returns its number.
  std::size_t add(int body, std::string method, const std::optional<Failure>& failure);
  void keep(std::size_t attempt) { attempts_[attempt].kept = true; }
  /// Takes back the attempts from `first` up to `end`.
  void drop(std::size_t first, std::size_t end, std::string_view reason);
  std::size_t size() const { return attempts_.size(); }

  /// The failure's reason, with one of its places in the scan's own coordinates.
  std::string describe(const Failure& failure) const;

  std::vector<AttemptReport> attempts() const;

 private:
  const Survey& survey_;
  const Budget& budget_;
  std::vector<AttemptReport> attempts_;
  std::vector<double> spent_{0};  // before each attempt, and after the last
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

}  // namespace nurbify
