#include "pipeline/plan/journal.h"

#include <fmt/format.h>

#include <utility>

namespace nurbify {

std::size_t Journal::add(int body, std::string method, const std::optional<Failure>& failure) {
  const auto now = std::chrono::steady_clock::now();
  attempts_.push_back({.body = body,
                       .method = std::move(method),
                       .reason = failure ? describe(*failure) : "",
                       .seconds = std::chrono::duration<double>(now - std::exchange(last_, now)).count()});
  spent_.push_back(budget_.spent());
  return attempts_.size() - 1;
}

void Journal::drop(std::size_t first, std::size_t end, std::string_view reason) {
  for (std::size_t i = first; i < end; ++i)
    if (std::exchange(attempts_[i].kept, false) && attempts_[i].reason.empty()) attempts_[i].reason = reason;
}

std::string Journal::describe(const Failure& failure) const {
  if (failure.places.empty()) return failure.reason;
  const Vec3 place = survey_.centre + survey_.size * failure.places[0];
  return fmt::format("{}, as at ({:.6g}, {:.6g}, {:.6g})", failure.reason, place.x(), place.y(), place.z());
}

std::vector<AttemptReport> Journal::attempts() const {
  std::vector<AttemptReport> attempts = attempts_;
  for (std::size_t i = 0; i < attempts.size(); ++i) {
    attempts[i].budget_pct = 100 * (spent_[i + 1] - spent_[i]) / budget_.granted();
    if (attempts[i].kept) attempts[i].reason.clear();
  }
  return attempts;
}

}  // namespace nurbify
