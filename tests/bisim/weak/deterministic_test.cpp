#include <algorithm>
#include <string>

#include "bisim/families.hpp"
#include "support/catch.hpp"
#include "support/conformance.hpp"

namespace cpa::test {

TEST_CASE("a Markov chain with two cost structures takes no LP") {
  constexpr int room = 5;
  AutomatonBuilder<> builder({"turned_away", "idle"});
  const auto name = [&](int a, int b) {
    return std::to_string(std::clamp(a, 0, room)) + '.' + std::to_string(std::clamp(b, 0, room));
  };
  for (int a = 0; a <= room; ++a) {
    for (int b = 0; b <= room; ++b) {
      builder.transition(
          name(a, b), "tau",
          {{{3, 10}, name(a + 1, b)},
           {{1, 5}, name(a, b + 1)},
           {{1, 4}, name(a - 1, b)},
           {{1, 4}, name(a, b - 1)}},
          {(a == room ? 3 : 0) + (b == room ? 2 : 0), (a == 0 ? 1 : 0) + (b == 0 ? 1 : 0)});
    }
  }
  const auto queues = std::move(builder).build();
  const Effort with = effort_to_minimize(queues, {});
  const Effort without = effort_to_minimize(queues, {}, {detail::Shortcut::determinism});
  CHECK(with.state_map == without.state_map);
  CHECK(with.lps == 0);
  CHECK(5 * with.work < without.work);
}

TEST_CASE("in a chain, weak sees no idling, and no difference within a free cycle") {
  const auto stops = model("s a -> t");
  CHECK(compare(stops, model("s a -> 1/2 t + 1/2 u\nu tau -> u")).related);
  const auto pays = model("s a -> t\nt tau -> u cost 1\nu tau -> u cost 2");
  CHECK(compare(stops, pays, {.costs = Costs::cheapest}).related);
  CHECK_FALSE(compare(stops, pays).related);
  const std::string cycle = "\nx tau -> y\ny tau -> x\nlabel lit x";
  CHECK(compare(model("s a -> x" + cycle), model("s a -> y" + cycle)).related);
}

}  // namespace cpa::test
