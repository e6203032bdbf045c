#pragma once

#include <algorithm>

#include <cpa/support/monitor.hpp>

namespace cpa::detail {

/// Decides when a shortcut may run whose use cannot be foreseen.
///
/// It runs on credit: the work that the plain method has done meanwhile, and what the shortcut has
/// saved before. So it can at most double the time, and it is tried before the plain method has
/// taken much longer than it would. Each run that does not pay makes credit come more slowly.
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
    return is_allowed_ && (forced_runs_ > 0 || balance_ / patience_ >= price_);
  }

  /// `method` returns the work that it saved. It is abandoned if the credit does not last.
  template <class Method>
  void run(const Method& method) {
    const Work start = monitor_.work();
    const Work budget = forced_runs_ > 0 ? unlimited_work : std::max(balance_, 2 * price_);
    forced_runs_ -= std::min(forced_runs_, 1U);
    Work saved = 0;
    const bool finished = monitor_.within(budget, [&] { saved = method(); });
    const Work spent = std::max(monitor_.work() - start, price_ / 2 + 1);
    price_ = finished ? (price_ + spent) / 2 : std::max(2 * price_, spent);
    if (saved >= spent) {
      balance_ += saved - spent;
      patience_ = 1;
    } else {
      // What is left of a great success allows a few more tries.
      balance_ = std::min(balance_ - std::min(balance_, patience_ * spent), 8 * price_) + saved;
      if (finished) patience_ += 1;
    }
  }

 private:
  Monitor& monitor_;
  bool is_allowed_;
  Work price_;
  unsigned forced_runs_;
  Work balance_ = 0;
  Work patience_ = 1;  // the credit that buys one unit of work
};

}  // namespace cpa::detail
