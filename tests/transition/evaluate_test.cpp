#include <vector>

#include <cpa/graph/almost_sure.hpp>
#include <cpa/transition/evaluate.hpp>

#include "support/catch.hpp"
#include "support/channels.hpp"
#include "transition/schedulers.hpp"

namespace cpa::test {

TEST_CASE("a scheduler that need not stop is evaluated, but induces no transition") {
  const auto model = AutomatonBuilder<>({"entry", "forever"})
                         .transition("s", "tau", {{{1, 3}, "end"}, {{2, 3}, "lost"}}, {1, 0})
                         .transition("lost", "tau", {{{1, 2}, "lost"}, {{1, 2}, "trap"}}, {3, 0})
                         .transition("trap", "tau", "trap", {0, 1})
                         .build();
  const auto scheduler = uniform_scheduler(model);
  const auto result = evaluate(model, 0, scheduler);
  CHECK_FALSE(result.stops_almost_surely);
  CHECK(result.stops == std::vector<Branch<>>{{model.state("end"), {1, 3}}});
  CHECK(result.costs.at(0).value() == 5);
  CHECK_FALSE(result.costs.at(1));
  CHECK(discounted_cost(model, model.state("trap"), scheduler, {9, 10}, 1) == 10);
  CHECK(discounted_cost(model, 0, scheduler, 1) == 5);
  CHECK_THROWS_WITH(discounted_cost(model, 0, scheduler, 1, 1), says("never stops paying"));
  CHECK_THROWS_WITH(discounted_cost(model, 0, scheduler, 2), says("discount 2"));
  CHECK_THROWS_WITH(induced_transition(model, 0, scheduler),
                    says("never stops once it is in state lost"));
}

}  // namespace cpa::test
