#include "pipeline/plan/journal.h"

#include <fmt/format.h>

#include <utility>

namespace nurbify {

double Journal::seconds_since_last() {
  const auto now = std::chrono::steady_clock::now();
  return std::chrono::duration<double>(now - std::exchange(last_, now)).count();
}

std::size_t Journal::add(int body, std::string method, const std::optional<Failure>& failure) {
  entries_.push_back({{.body = body,
                       .method = std::move(method),
                       .reason = failure ? describe(*failure) : "",
                       .seconds = seconds_since_last()},
                      budget_.spent() - std::exchange(spent_, budget_.spent())});
  return entries_.size() - 1;
}

void Journal::add_side_by_side(std::vector<Entries> lists) {
  double whole = 1e-300;
  for (const Entries& list : lists)
    for (const Entry& entry : list) whole += entry.report.seconds;
  const double scale = seconds_since_last() / whole;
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
  if (failure.places.empty()) return failure.reason;
  const Vec3 place = survey_.centre + survey_.size * failure.places[0];
  return fmt::format("{}, as at ({:.6g}, {:.6g}, {:.6g})", failure.reason, place.x(), place.y(), place.z());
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
