#include <cpa/transition/evaluate.hpp>
#include <cpa/transition/scheduler.hpp>

#include "support/catch.hpp"
#include "support/channels.hpp"

namespace cpa::test {

TEST_CASE("a scheduler that breaks a rule is refused with the cause") {
  const auto channel = wireless_channel(1, 1, 1);
  const auto induce = [&](const TransitionChoices<>& in_idle,
                          const TransitionChoices<>& in_h1 = {}) {
    return induced_transition(channel, 0,
                              MemorylessScheduler<>(channel)
                                  .set(Phase::before, 0, in_idle)
                                  .set(Phase::after, 1, {{1}})
                                  .set(Phase::after, 2, in_h1));
  };
  CHECK(induce({{0}}).cost() == 2);
  CHECK_THROWS_WITH(induce({{1}}),
                    says("in state idle the scheduler chooses a transition of state h0"));
  CHECK_THROWS_WITH(induce({{7}}), says("unknown transition 7"));
  CHECK_THROWS_WITH(induce({{0}, {0}}), says("sum to 2"));
  CHECK_THROWS_WITH(induce({{0, -1}}), says("negative probability -1"));
  CHECK_THROWS_WITH(induce({{0, {1, 2}}}),
                    says("may stop in state idle without having taken 'send'"));
  CHECK_THROWS_WITH(induce({{0}}, {{2}}), says("another visible step"));
  CHECK_THROWS_WITH(evaluate(channel, 3, MemorylessScheduler<>(channel)), says("unknown state 3"));
}

}  // namespace cpa::test
