#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <string>
#include <string_view>
#include <thread>

#include <cpa/bisim/options.hpp>
#include <cpa/error.hpp>
#include <cpa/lp/detail/solver_ref.hpp>

namespace cpa::detail {

/// One call's link to its caller: the stop token, progress reports and statistics.
class Monitor {
 public:
  explicit Monitor(const Options& options) : options_(options) {}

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
    if (options_.progress && ++ticks_ % 64 == 0 &&
        Clock::now() - last_report_ > std::chrono::milliseconds(100)) {
      report();
    }
  }
  void tick(std::size_t done) {
    done_ = done;
    tick();
  }

  [[nodiscard]] unsigned threads() const {
    return options_.threads > 0 ? options_.threads
                                : std::max(1U, std::thread::hardware_concurrency());
  }
  LpCounts& lp_counts() { return lp_counts_; }

  Statistics finish() {
    charge();
    statistics_.lps_solved = lp_counts_.solved;
    statistics_.lps_repaired = lp_counts_.repaired;
    return statistics_;
  }

 private:
  using Clock = std::chrono::steady_clock;

  void check_stop() const {
    if (options_.stop.stop_requested()) throw Stopped("stopped during " + std::string(phase_));
  }

  void report() {
    if (!options_.progress) return;
    last_report_ = Clock::now();
    options_.progress({phase_, done_});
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

  const Options& options_;
  Statistics statistics_;
  LpCounts lp_counts_;
  std::string_view phase_;
  std::size_t done_ = 0;
  std::size_t ticks_ = 0;
  Clock::time_point phase_start_;
  Clock::time_point last_report_;
};

/// What every part of an engine is handed.
template <Scalar Number>
struct Context {
  SolverRef<Number> solver;
  Monitor& monitor;
};

}  // namespace cpa::detail
