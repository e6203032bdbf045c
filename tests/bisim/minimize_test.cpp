#include <cpa/bisim/minimize.hpp>

#include "support/catch.hpp"
#include "support/channels.hpp"
#include "support/conformance.hpp"
#include "support/effort.hpp"
#include "support/engines.hpp"
#include "support/random.hpp"
#include "support/sketch.hpp"

namespace cpa::test {

TEST_CASE("a quotient is related to its source, and minimal") {
  for (int seed = 0; seed < rounds(200); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto source = Sketch::draw(random, 8).edited(random).edited(random).build();
    for (Options options : with_divergence(equivalences())) {
      options.drop_redundant = seed % 2 == 0;
      CAPTURE(seed, name_of(options), text_of(source));
      const auto quotient = minimize(source, options).quotient;
      REQUIRE(compare(source, quotient, options).related);
      REQUIRE(text_of(minimize(quotient, options).quotient) == text_of(quotient));
      REQUIRE(quotient.actions() == source.actions());
      if (!options.drop_redundant || quotient.transition_count() == 0) continue;
      const TransitionId spare = random.below(quotient.transition_count());
      const bool is_loop = quotient.target_of(spare).probability(quotient.source_of(spare)) == 1;
      if (options.step == Step::weak_div && is_loop) continue;
      const auto fewer =
          detail::keep_transitions(quotient, [&](TransitionId t) { return t != spare; });
      REQUIRE_FALSE(compare(quotient, fewer, options).related);
    }
  }
}

TEST_CASE("nothing recurses as deep as the model", "[slow]") {
  const auto long_way = wireless_channel(100'000, 2, {1, 2});
  CHECK(minimize(long_way).quotient.state_count() == 100'002);
  CHECK(minimize(long_way, {.costs = Costs::ignore}).quotient.state_count() == 2);
  CHECK(compare(long_way, wireless_channel(50'000, 3, {1, 2}), {.costs = Costs::minor}).related);
}

}  // namespace cpa::test
