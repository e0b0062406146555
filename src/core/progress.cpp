#include "core/progress.h"

#include <chrono>
#include <string>
#include <utility>

#include "core/budget.h"

namespace nurbify {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::chrono::milliseconds longest_silence(200);

struct LastReport {
  std::weak_ptr<const ProgressCallback> callback;
  std::string activity;
  Clock::time_point time;
};

thread_local LastReport last_report;

}  // namespace

Progress::Progress() : Progress(nullptr) {}

Progress::Progress(ProgressCallback callback)
    : callback_(callback ? std::make_shared<ProgressCallback>(std::move(callback)) : nullptr),
      budget_(std::make_shared<Budget>()) {}

void Progress::report(std::string_view activity) const {
  if (!callback_) return;
  if (!(*callback_)(activity)) throw Cancelled();
  last_report = {callback_, std::string(activity), Clock::now()};
}

void pulse() {
  if (last_report.callback.expired() || Clock::now() - last_report.time < longest_silence) return;
  const LastReport last = std::exchange(last_report, {});
  if (const auto callback = last.callback.lock(); callback && !(*callback)(last.activity)) throw Cancelled();
  last_report = {last.callback, last.activity, Clock::now()};
}

}  // namespace nurbify
