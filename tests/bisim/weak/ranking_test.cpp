#include <algorithm>
#include <string>

#include "bisim/families.hpp"
#include "support/catch.hpp"
#include "support/conformance.hpp"
#include "support/effort.hpp"
#include "support/engines.hpp"

namespace cpa::test {

TEST_CASE("what splits without an LP parts no states that the reference joins") {
  std::size_t beyond_branching = 0;
  for (int seed = 0; seed < rounds(60); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto source = mostly_inert(random, random.between(3, 9), 1 + seed % 3);
    for (const Costs costs : {Costs::ignore, Costs::preserve, Costs::cheapest}) {
      CAPTURE(seed, costs, text_of(source));
      const auto fast = minimize(source, {.costs = costs});
      REQUIRE(fast.state_map ==
              minimize(source, {.costs = costs, .engine = Engine::reference}).state_map);
      if (costs != Costs::preserve) continue;
      beyond_branching += minimize(source, {.step = Step::branching}).quotient.state_count() -
                          fast.quotient.state_count();
    }
  }
  CHECK(covered(beyond_branching > 5));
}

TEST_CASE("ranking parts the places of a gambler, whose chances no float tells apart") {
  constexpr int stake = 150;
  AutomatonBuilder<> builder;
  for (int purse = 1; purse < stake; ++purse) {
    for (int bet = 1; bet <= std::min({2, purse, stake - purse}); ++bet) {
      builder.transition(
          std::to_string(purse), "tau",
          {{{1, 1000}, std::to_string(purse + bet)}, {{999, 1000}, std::to_string(purse - bet)}});
    }
  }
  const auto gambler = builder.label("won", {std::to_string(stake)}).build();
  const Effort with = effort_to_minimize(gambler, {});
  CHECK(with.classes == stake + 1);
  CHECK(with.lps == 0);
  CHECK(5 * with.work < effort_to_minimize(gambler, {}, {detail::Shortcut::ranking}).work);
}

}  // namespace cpa::test
