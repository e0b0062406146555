#include "report/attempts.h"

#include <fmt/format.h>

#include <algorithm>

#include "nurbify/report.h"

namespace nurbify {

double time_pct(const AttemptReport& attempt, const FitResult& result) {
  double total = 0;
  for (const auto& [stage, seconds] : result.seconds) total += seconds;
  return total > 0 ? 100 * attempt.seconds / total : 0;
}

std::string list_attempts(const FitResult& result) {
  const bool has_bodies = std::ranges::any_of(result.attempts, [](const AttemptReport& one) { return one.body > 0; });
  std::string text;
  for (const AttemptReport& attempt : result.attempts)
    text += fmt::format("{:<11}{:3.0f}% of the time  {}{}: {}\n", text.empty() ? "Attempts" : "",
                        time_pct(attempt, result), has_bodies ? fmt::format("body {}, ", attempt.body + 1) : "",
                        attempt.method, attempt.kept ? "kept" : attempt.reason);
  return text;
}

}  // namespace nurbify
