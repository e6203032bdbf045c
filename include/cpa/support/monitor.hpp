#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <thread>
#include <utility>

#include <cpa/error.hpp>
#include <cpa/support/control.hpp>

namespace cpa::detail {

class TimeLimitExceeded : public Error {
 public:
  TimeLimitExceeded() : Error("a search took too long") {}
};

/// One call's link to its caller: the stop token, progress reports and statistics.
class Monitor {
 public:
  using Seconds = std::chrono::duration<double>;

  /// `threads` is the most to use; 0 means as many as the machine has. Once the `time_limit` has
  /// passed, ticks throw `TimeLimitExceeded`.
  explicit Monitor(Control control = {}, unsigned threads = 1,
                   std::optional<Seconds> time_limit = std::nullopt)
      : control_(std::move(control)), threads_(threads), time_limit_(time_limit) {}

  /// Charges the time from here on to `phase`, which must outlive the monitor.
  void begin(std::string_view phase) {
    charge();
    phase_ = phase;
    done_ = 0;
    check_stop();
    report();
  }

  /// Cheap enough for inner loops.
  void tick() {
    check_stop();
    if (++ticks_ % 64 == 0) poll();
  }
  void tick(std::size_t done) {
    done_ = done;
    tick();
  }
  /// A tick between steps that may be long.
  void poll() {
    check_stop();
    if (time_limit_ && Clock::now() - limit_start_ > *time_limit_) throw TimeLimitExceeded();
    if (control_.progress && Clock::now() - last_report_ > Seconds(0.1)) report();
  }
  void restart_time_limit() { limit_start_ = Clock::now(); }

  [[nodiscard]] unsigned threads() const {
    return threads_ > 0 ? threads_ : std::max(1U, std::thread::hardware_concurrency());
  }

  void count_lp(bool repaired) {
    ++statistics_.lps_solved;
    if (repaired) ++statistics_.lps_repaired;
  }

  Statistics finish() {
    charge();
    if (control_.statistics != nullptr) *control_.statistics = statistics_;
    return statistics_;
  }

 private:
  using Clock = std::chrono::steady_clock;

  void check_stop() const {
    if (control_.stop.stop_requested()) {
      throw Stopped(phase_.empty() ? "stopped" : "stopped during " + std::string(phase_));
    }
  }

  void report() {
    if (!control_.progress) return;
    last_report_ = Clock::now();
    control_.progress({phase_, done_});
  }

  void charge() {
    const Clock::time_point now = Clock::now();
    const std::chrono::duration<double> elapsed = now - phase_start_;
    phase_start_ = now;
    if (phase_.empty()) return;
    auto& phases = statistics_.phases;
    auto known = std::find_if(phases.begin(), phases.end(),
                              [&](const auto& phase) { return phase.name == phase_; });
    if (known == phases.end()) known = phases.insert(known, {std::string(phase_), 0});
    known->seconds += elapsed.count();
  }

  Control control_;
  unsigned threads_;
  std::optional<Seconds> time_limit_;
  Clock::time_point limit_start_ = Clock::now();
  Statistics statistics_;
  std::string_view phase_;
  std::size_t done_ = 0;
  std::size_t ticks_ = 0;
  Clock::time_point phase_start_;
  Clock::time_point last_report_;
};

}  // namespace cpa::detail
