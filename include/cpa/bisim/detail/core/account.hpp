#pragma once

#include <algorithm>

#include <cpa/support/monitor.hpp>

namespace cpa::detail {

/// Decides when a shortcut may run whose use cannot be foreseen.
///
/// It runs on credit: the work that the plain method has done since its last run. So neither can
/// starve the other, and no input is more than a few times slower than under the better one. Each
/// run that does not pay makes the next wait longer.
class Account {
 public:
  /// `price` is a guess at the work of one run.
  Account(Shortcut shortcut, Work price, Monitor& monitor)
      : monitor_(monitor),
        is_allowed_(monitor.shortcuts.allows(shortcut)),
        price_(price),
        forced_runs_(monitor.shortcuts.forces(shortcut) ? 12 : 0) {}

  void credit(Work work) { balance_ += work; }

  [[nodiscard]] bool is_due() const {
    return is_allowed_ && (forced_runs_ > 0 || balance_ >= wait());
  }

  /// `method` returns the work that it saved. It is abandoned if it takes far more than was
  /// guessed.
  template <class Method>
  void run(const Method& method) {
    const Work start = monitor_.work();
    const Work budget = forced_runs_ > 0 ? unlimited_work : std::max(balance_, 4 * price_);
    forced_runs_ -= std::min(forced_runs_, 1U);
    balance_ = std::min(balance_ - std::min(balance_, wait()), 8 * wait());
    Work saved = 0;
    const bool finished = monitor_.within(budget, [&] { saved = method(); });
    const Work spent = std::max(monitor_.work() - start, price_ / 2 + 1);
    price_ = finished ? (price_ + spent) / 2 : std::max(2 * price_, spent);
    // A run that was abandoned has shown nothing, and the higher price makes the next wait already.
    misses_ = !finished ? std::max<Work>(misses_, 2) : saved >= spent ? 0 : misses_ + 1;
  }

 private:
  [[nodiscard]] Work wait() const { return price_ * (1 + 4 * misses_) / 6; }

  Monitor& monitor_;
  bool is_allowed_;
  Work price_;
  unsigned forced_runs_;
  Work balance_ = 0;
  Work misses_ = 1;  // the runs in a row that did not pay
};

}  // namespace cpa::detail
