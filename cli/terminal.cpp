#include "terminal.h"

#include <sys/time.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdio>

#include "commands.h"

namespace nurbify::cli {
namespace {

std::atomic<int> caught_signal = 0;
std::atomic<bool> has_open_files = false;

// Some steps of the libraries cannot be cancelled. Before any file is begun, there is nothing to tidy up.
void stop_waiting(int) {
  if (has_open_files) return;
  std::string_view message = "\r\x1b[Knurbify: interrupted; nothing was written\n";
  if (!isatty(STDERR_FILENO)) message.remove_prefix(message.find('n'));
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, message.data(), message.size());
  _exit(signalled + caught_signal);
}

void note_signal(int signal) {
  constexpr itimerval patience{.it_interval = {}, .it_value = {.tv_sec = 0, .tv_usec = 600000}};
  caught_signal = signal;
  std::signal(signal, SIG_DFL);
  std::signal(SIGALRM, stop_waiting);
  setitimer(ITIMER_REAL, &patience, nullptr);
}

}  // namespace

Terminal::Terminal(bool quiet, bool lists_activities) : lists_activities_(lists_activities) {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP})
    if (std::signal(signal, note_signal) == SIG_IGN) std::signal(signal, SIG_IGN);
  if (!quiet && !lists_activities && isatty(STDERR_FILENO)) painter_ = std::thread([this] { draw_until_done(); });
}

Terminal::~Terminal() {
  has_open_files = true;  // the figures may follow
  {
    const std::lock_guard lock(mutex_);
    done_ = true;
  }
  wake_.notify_one();
  if (painter_.joinable()) painter_.join();
}

int Terminal::interruption() { return caught_signal; }

ProgressCallback Terminal::callback() {
  return [this](std::string_view activity) {
    const std::lock_guard lock(mutex_);
    if (activity_ != activity) {
      activity_ = activity;
      if (activity.starts_with("writing")) has_open_files = true;
      if (lists_activities_) std::fprintf(stderr, "progress: %s\n", activity_.c_str());
    }
    return caught_signal == 0;
  };
}

void Terminal::draw_until_done() {
  using namespace std::chrono_literals;
  const auto start = std::chrono::steady_clock::now();
  std::unique_lock lock(mutex_);
  if (wake_.wait_for(lock, 1s, [this] { return done_; })) return;
  do {
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    std::fprintf(stderr, "\r%5.1f s  %s\x1b[K", elapsed.count(), caught_signal == 0 ? activity_.c_str() : "stopping");
  } while (!wake_.wait_for(lock, 100ms, [this] { return done_; }));
  std::fputs("\r\x1b[K", stderr);
}

}  // namespace nurbify::cli
