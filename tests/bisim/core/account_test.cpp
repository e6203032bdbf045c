#include <cpa/bisim/detail/core/account.hpp>

#include "support/catch.hpp"

namespace cpa::test {

TEST_CASE("a task is abandoned at the nearest limit of work") {
  detail::Monitor monitor;
  const auto endless = [&] {
    while (true) monitor.spend(7);
  };
  bool went_on = false;
  CHECK(monitor.within(1000, [&] { went_on = !monitor.within(100, endless); }));
  CHECK(went_on);
  CHECK(monitor.work() == 101);
  went_on = false;
  CHECK_FALSE(monitor.within(100, [&] { went_on = !monitor.within(1000, endless); }));
  CHECK_FALSE(went_on);
  CHECK(monitor.work() == 202);
}

TEST_CASE("a shortcut that never pays costs a shrinking share of the work") {
  detail::Monitor monitor;
  detail::Account account(detail::Shortcut::value_bounds, 100, monitor);
  CHECK_FALSE(account.is_due());
  for (int round = 0; round < 10'000; ++round) {
    account.credit(100);
    if (!account.is_due()) continue;
    account.run([&] {
      monitor.spend(100);
      return detail::Work{0};
    });
  }
  CHECK(monitor.work() > 1000);
  CHECK(monitor.work() < 20'000);
}

TEST_CASE("a shortcut that needs more than was guessed gets it in time") {
  detail::Monitor monitor;
  detail::Account account(detail::Shortcut::value_bounds, 100, monitor);
  bool finished = false;
  detail::Work credit = 0;
  for (; !finished && credit < 1'000'000; credit += 100) {
    account.credit(100);
    if (!account.is_due()) continue;
    account.run([&] {
      monitor.spend(50'000);
      finished = true;
      return detail::Work{0};
    });
  }
  CHECK(credit < 400'000);
  CHECK(finished);
}

}  // namespace cpa::test
