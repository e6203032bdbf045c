#include <cpa/transition/bounded.hpp>
#include <cpa/transition/evaluate.hpp>

#include "support/catch.hpp"
#include "support/channels.hpp"
#include "support/parts.hpp"
#include "support/random.hpp"
#include "transition/schedulers.hpp"

namespace cpa::test {

TEST_CASE("with a discount it pays to put off a dear step") {
  const auto model = AutomatonBuilder<>()
                         .transition("s", "tau", "s", {1})
                         .transition("s", "pay", "t", {16})
                         .build();
  const TransitionQuery<> query{0, model.action("pay"), 1};
  CHECK_FALSE(cheapest_bounded_transition(model, query, 0, {1, 2}));
  CHECK(cheapest_bounded_transition(model, query, 1, {1, 2}).value().discounted_cost == 16);
  CHECK(cheapest_bounded_transition(model, query, 3, {1, 2}).value().discounted_cost ==
        Rational(11, 2));
  CHECK(cheapest_bounded_transition(model, query, 3).value().discounted_cost == 16);
  const auto channel = wireless_channel(1, 1, {1, 2});
  CHECK_FALSE(cheapest_bounded_transition(channel, {1, tau, 2}, 30));
}

TEST_CASE("the least discounted cost is that of its scheduler, and no other is cheaper") {
  Random random(35);
  for (int round = 0; round < 150; ++round) {
    const auto model = random_part(random, {"a"});
    CountingScheduler<> any;
    const ActionId action = random.below(2);
    for (int step = 0; step < 3; ++step)
      any.by_step.push_back(random_scheduler(random, model, action));
    const auto outcome = evaluate(model, 0, any);
    const TransitionQuery<> query{0, action, Distribution<>(outcome.stops)};
    const auto best = cheapest_bounded_transition(model, query, 3, {1, 2});
    if (action == tau)
      REQUIRE(best.value().discounted_cost <= discounted_cost(model, 0, any, {1, 2}));
    if (!best) continue;
    REQUIRE(best->scheduler.by_step.size() <= 3);
    REQUIRE(discounted_cost(model, 0, best->scheduler, {1, 2}) == best->discounted_cost);
    const auto induced = induced_transition(model, 0, best->scheduler);
    REQUIRE((induced.target == query.to && best->target == query.to && induced.action == action));
  }
}

}  // namespace cpa::test
