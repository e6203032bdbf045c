#include <functional>
#include <utility>

#include <cpa/bisim/detail/core/objection.hpp>
#include <cpa/lp/default_solver.hpp>
#include <cpa/model/builder.hpp>

#include "support/catch.hpp"

namespace cpa::test {

TEST_CASE("under an objection, the challenge gains more than anything that the defender can do") {
  constexpr StateId defender = 0;
  constexpr StateId x = 1;
  constexpr StateId y = 2;
  AutomatonBuilder<> builder;
  builder.transition("d", "a", "x", {1}).transition("d", "a", "y", {3});
  const auto system = detail::system_of(std::move(builder).build());
  detail::Monitor monitor;
  const DefaultSolver solver;
  detail::ObjectionSearch<Rational> search(system, {solver, monitor});
  const detail::Matches equal = std::equal_to<>();
  const auto even_odds = [&](const Rational& cost) {
    return detail::Challenge<Rational>{
        system.table.action[0], {cost}, {{{x, {1, 2}}}, {{y, {1, 2}}}}};
  };

  CHECK_FALSE(search.find(defender, even_odds(2), equal, true));
  CHECK_FALSE(search.find(defender, even_odds({5, 2}), equal, false));
  for (const Rational& cost : {Rational(3, 2), Rational(5, 2)}) {
    const auto found = search.find(defender, even_odds(cost), equal, true);
    REQUIRE(found);
    const auto& [reward, price] = *found;
    const Rational gain = (reward[0] + reward[1]) / 2 - price[0] * cost;
    CHECK(gain > 0);
    CHECK(gain > reward[0] - price[0]);
    CHECK(gain > reward[1] - price[0] * 3);
  }
}

}  // namespace cpa::test
