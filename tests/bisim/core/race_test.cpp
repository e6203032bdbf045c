#include <optional>
#include <string>

#include <cpa/bisim/detail/core/race.hpp>

#include "support/catch.hpp"

namespace cpa::test {

TEST_CASE("tasks in a race get equal work once their head starts are spent") {
  detail::Monitor monitor;
  detail::Race race(monitor);
  std::string turns;
  const auto enter = [&](char name, detail::Work head_start, detail::Work work, int count) {
    race.enter(head_start, [&, name, work, count]() mutable -> std::optional<detail::Work> {
      turns += name;
      monitor.spend(work);
      return --count > 0 ? std::optional<detail::Work>(0) : std::nullopt;
    });
  };
  enter('a', 0, 30, 3);
  enter('b', 15, 10, 6);
  for (int turn = 0; turn < 9; ++turn) race.take_turn();
  CHECK(turns == "bbabbbaba");
}

}  // namespace cpa::test
