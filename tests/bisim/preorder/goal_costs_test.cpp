#include <cpa/bisim/detail/preorder/goal_costs.hpp>

#include "support/catch.hpp"
#include "support/conformance.hpp"
#include "support/effort.hpp"
#include "support/engines.hpp"
#include "support/random.hpp"
#include "support/sketch.hpp"

namespace cpa::test {

TEST_CASE("goal costs rule out only pairs that stepwise lacks") {
  int ruled_out = 0;
  for (int seed = 0; seed < rounds(200); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto [left, right] = random_pair(random, 4);
    const auto both = disjoint_union(left, right, true);
    const auto& ours = both.left_initial.front();
    const auto& theirs = both.right_initial.front();
    if (both.left_initial.size() * both.right_initial.size() * ours.size() * theirs.size() > 1)
      continue;
    const Options options{.costs = Costs::stepwise, .engine = Engine::reference};
    detail::Monitor monitor(options, options.threads);
    if (!detail::GoalCosts(detail::system_of(both.automaton), monitor)
             .exceed(ours[0].target, theirs[0].target))
      continue;
    ++ruled_out;
    CAPTURE(seed, text_of(left), text_of(right));
    REQUIRE_FALSE(compare(left, right, options).related);
  }
  CHECK(covered(ruled_out > rounds(200) / 50));
}

}  // namespace cpa::test
