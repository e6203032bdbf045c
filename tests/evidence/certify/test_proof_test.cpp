#include <vector>

#include <cpa/bisim/detail/core/test_source.hpp>
#include <cpa/evidence/detail/certify/test_proof.hpp>
#include <cpa/evidence/detail/checker/gains.hpp>
#include <cpa/evidence/detail/checker/verdict.hpp>

#include "support/catch.hpp"
#include "support/conformance.hpp"
#include "support/effort.hpp"
#include "support/sketch.hpp"

namespace cpa::test {
namespace {

/// One that rewards all blocks, or one that is confined to the targets of some transition.
detail::RewardTest<Rational> draw_test(Random& random, const detail::System<Rational>& system,
                                       const Partition& blocks, bool exact) {
  detail::TestSource<Rational> source(system);
  if (random.one_in(3)) {
    std::vector<int> rewards(blocks.block_count());
    for (int& reward : rewards) reward = random.one_in(2) ? 0 : random.between(0, 1'000'000);
    return source.rewarding(rewards, exact);
  }
  const TransitionId challenge = random.below(system.table.transition_count());
  detail::Flags is_target(blocks.block_count());
  for (const auto branch : system.table.branches(challenge)) {
    is_target[blocks.block_of(branch.target)] = 1;
  }
  return source.resembling(system.table.action[challenge], is_target);
}

}  // namespace

// The engines run few tests on small models, so a rule that they and the checker read differently
// would hardly show in a certificate.
TEST_CASE("the checker accepts the outcomes of any test, exact or in floating point") {
  int bounded = 0;
  for (int seed = 0; seed < rounds(400); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const Automaton<> automaton = Sketch::draw_with_rare_events(random, 8, 28).build();
    const auto system = detail::system_of(automaton);
    std::vector<BlockId> block_of(automaton.state_count());
    for (BlockId& block : block_of) block = random.below(3);
    const Partition blocks(block_of);
    for (const StateId state : automaton.states()) block_of[state] = blocks.block_of(state);

    const bool exact = seed % 2 == 0;
    const auto test = draw_test(random, system, blocks, exact);
    detail::Monitor monitor;
    const detail::TestRun<Rational> run(system, block_of, test, monitor);
    detail::TestOutcomes<Rational> outcomes;
    auto bounds = exact ? run.ranks(&outcomes.exact) : run.bounds(24);
    if (!bounds) continue;
    outcomes.bounds = std::move(*bounds);
    bounded += exact ? 0 : 1;

    const detail::proof::Proof heading{Costs::cheapest};
    const auto rules = detail::checker::rules_of(automaton, Step::weak, heading, monitor);
    CAPTURE(seed, text_of(automaton));
    REQUIRE_NOTHROW(detail::checker::CheckedTest(rules, {automaton, blocks},
                                                 detail::test_proof(test, outcomes, block_of)));
  }
  CHECK(covered(bounded > 100));
}

}  // namespace cpa::test
