#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <thread>
#include <utility>

#include <cpa/error.hpp>
#include <cpa/support/control.hpp>
#include <cpa/support/shortcuts.hpp>

namespace cpa::detail {

class TimeLimitExceeded : public Error {
 public:
  TimeLimitExceeded() : Error("a search took too long") {}
};

/// An estimate of time, in steps of about ten nanoseconds. Methods take turns by it rather than by
/// the clock, so that every run does the same.
using Work = std::uint64_t;
inline constexpr Work unlimited_work = std::numeric_limits<Work>::max() / 64;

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

  [[nodiscard]] Work work() const { return work_; }
  /// A tick that counts work.
  void spend(Work work) {
    work_ += work;
    if (work_ > work_limit_) throw OutOfWork();
    tick();
  }
  /// Runs `task`, but abandons it and returns false once it has spent `budget`. Calls may nest.
  template <class Task>
  bool within(Work budget, const Task& task) {
    struct Restore {
      Work& limit;
      Work outer;
      ~Restore() { limit = outer; }
    };
    const Restore restore{work_limit_, work_limit_};
    work_limit_ = std::min(work_limit_, work_ + budget);
    try {
      task();
      return true;
    } catch (const OutOfWork&) {
      work_ = std::min(work_, work_limit_ + 1);  // what was refused has not been done
      if (work_ > restore.outer) throw;
      return false;
    }
  }

  Shortcuts shortcuts;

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
  struct OutOfWork : std::exception {};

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
  Work work_ = 0;
  Work work_limit_ = std::numeric_limits<Work>::max();
  Clock::time_point phase_start_;
  Clock::time_point last_report_;
};

}  // namespace cpa::detail
