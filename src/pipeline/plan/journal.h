// The record of a run's attempts.
#pragma once

#include "core/budget.h"
#include "core/outcome.h"
#include "core/stopwatch.h"
#include "nurbify/fit.h"
#include "pipeline/body/survey.h"

namespace nurbify {

class Journal {
 public:
  struct Entry {
    AttemptReport report;
    double work;
  };
  using Entries = std::vector<Entry>;

  /// Both must outlive it.
  Journal(const Survey& survey, const Budget& budget) : survey_(survey), budget_(budget) {}

  /// Adds an attempt that took all the time and work since the last one. Returns its number.
  std::size_t add(int body, std::string method, const std::optional<Failure>& failure);
  /// Adds those of journals that were kept at the same time. They share the time since the last attempt.
  void add_side_by_side(std::vector<Entries> lists);
  void keep(std::size_t attempt) { entries_[attempt].report.kept = true; }
  /// Takes back the attempts from `first` up to `end`.
  void drop(std::size_t first, std::size_t end, std::string_view reason);
  std::size_t size() const { return entries_.size(); }

  /// The failure's reason, with one of its places in the scan's own coordinates.
  std::string describe(const Failure& failure) const;

  std::vector<AttemptReport> attempts() const;
  Entries entries() && { return std::move(entries_); }

 private:
  const Survey& survey_;
  const Budget& budget_;
  Entries entries_;
  double spent_ = 0;  // by the end of the last attempt
  Stopwatch stopwatch_;
};

}  // namespace nurbify
