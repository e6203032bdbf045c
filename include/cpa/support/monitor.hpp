#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <string>
#include <string_view>
#include <thread>
#include <utility>

#include <cpa/error.hpp>
#include <cpa/support/control.hpp>

namespace cpa::detail {

/// One call's link to its caller: the stop token, progress reports and statistics.
class Monitor {
 public:
  /// `threads` is the most to use; 0 means as many as the machine has.
  explicit Monitor(Control control = {}, unsigned threads = 1)
      : control_(std::move(control)), threads_(threads) {}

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
    if (control_.progress && ++ticks_ % 64 == 0 &&
        Clock::now() - last_report_ > std::chrono::milliseconds(100)) {
      report();
    }
  }
  void tick(std::size_t done) {
    done_ = done;
    tick();
  }

  [[nodiscard]] unsigned threads() const {
    return threads_ > 0 ? threads_ : std::max(1U, std::thread::hardware_concurrency());
  }

  void count_lp(bool repaired) {
    ++statistics_.lps_solved;
    if (repaired) ++statistics_.lps_repaired;
  }

  Statistics finish() {
    charge();
    return statistics_;
  }

 private:
  using Clock = std::chrono::steady_clock;

  void check_stop() const {
    if (control_.stop.stop_requested()) throw Stopped("stopped during " + std::string(phase_));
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
  Statistics statistics_;
  std::string_view phase_;
  std::size_t done_ = 0;
  std::size_t ticks_ = 0;
  Clock::time_point phase_start_;
  Clock::time_point last_report_;
};

}  // namespace cpa::detail
