#include "pipeline/plan/journal.h"

#include <utility>

namespace nurbify {

std::size_t Journal::add(int body, std::string method, const std::optional<Failure>& failure) {
  entries_.push_back({{.body = body,
                       .method = std::move(method),
                       .reason = failure ? describe(*failure) : "",
                       .seconds = stopwatch_.restart()},
                      budget_.spent() - std::exchange(spent_, budget_.spent())});
  return entries_.size() - 1;
}

void Journal::add_side_by_side(std::vector<Entries> lists) {
  double whole = 1e-300;
  for (const Entries& list : lists)
    for (const Entry& entry : list) whole += entry.report.seconds;
  const double scale = stopwatch_.restart() / whole;
  for (Entries& list : lists)
    for (Entry& entry : list) entries_.emplace_back(std::move(entry)).report.seconds *= scale;
  spent_ = budget_.spent();
}

void Journal::drop(std::size_t first, std::size_t end, std::string_view reason) {
  for (std::size_t i = first; i < end; ++i)
    if (AttemptReport& report = entries_[i].report; std::exchange(report.kept, false) && report.reason.empty())
      report.reason = reason;
}

std::string Journal::describe(const Failure& failure) const {
  return failure.reason + (failure.places.empty() ? "" : ", as at " + coordinates_of(failure.places[0], survey_));
}

std::vector<AttemptReport> Journal::attempts() const {
  std::vector<AttemptReport> attempts;
  for (const auto& [report, work] : entries_) {
    attempts.emplace_back(report).budget_pct = 100 * work / budget_.granted();
    if (report.kept) attempts.back().reason.clear();
  }
  return attempts;
}

}  // namespace nurbify
