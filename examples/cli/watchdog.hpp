#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <mutex>
#include <stop_token>
#include <thread>
#include <utility>

#include "arguments.hpp"

namespace cli {

/// Turns Ctrl-C, SIGTERM and the time limit into a request to stop. If the work does not notice, as
/// it cannot while waiting for input, the process ends, but never during a write.
class Watchdog {
 public:
  /// `clean_up` is the last thing that runs if the process is ended, since no destructor does.
  Watchdog(double timeout, std::function<void()> clean_up)
      : timeout_(timeout), clean_up_(std::move(clean_up)) {
    for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
      if (std::signal(signal, [](int) { interrupted = true; }) == SIG_IGN)
        std::signal(signal, SIG_IGN);
    }
    std::signal(SIGXFSZ, SIG_IGN);  // so that a file size limit is an error like a full disk
    thread_ = std::jthread([this](const std::stop_token& done) { watch(done); });
  }

  [[nodiscard]] std::stop_token token() const { return stop_.get_token(); }
  [[nodiscard]] static const char* reason() {
    return interrupted ? "interrupted" : "the time limit is up";
  }

  /// Hold this while a file is being written.
  [[nodiscard]] std::unique_lock<std::mutex> writing() { return std::unique_lock(writing_); }

  /// Sets what ends the process in place of an error. `last_words` runs on the watchdog's thread,
  /// and gives the exit status. If it is empty, the process is left to end by itself.
  void end_with(std::function<int()> last_words) {
    const auto lock = writing();
    last_words_ = std::move(last_words);
  }

 private:
  void watch(const std::stop_token& done) {
    using std::chrono::steady_clock;
    const auto start = steady_clock::now();
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any wake;
    const auto sleep = [&](int milliseconds) {
      wake.wait_for(lock, done, std::chrono::milliseconds(milliseconds), [] { return false; });
      return !done.stop_requested();
    };
    while (!interrupted && (timeout_.count() == 0 || steady_clock::now() - start < timeout_)) {
      if (!sleep(20)) return;
    }
    stop_.request_stop();
    while (sleep(500)) {
      const std::unique_lock idle(writing_, std::try_to_lock);
      if (!idle || !last_words_) continue;
      const int status = last_words_();
      clean_up_();
      std::_Exit(status);
    }
  }

  static inline std::atomic<bool> interrupted = false;
  std::chrono::duration<double> timeout_;
  std::function<void()> clean_up_;
  std::stop_source stop_;
  std::mutex writing_;
  std::function<int()> last_words_ = [] {
    std::fprintf(stderr, "cpa: %s\n", reason());
    return exit_error;
  };
  std::jthread thread_;
};

}  // namespace cli
