#include <cpa/transition/combined.hpp>
#include <cpa/transition/queries.hpp>

#include "support/catch.hpp"
#include "support/channels.hpp"

namespace cpa::test {

TEST_CASE("a combined transition is exactly one step") {
  const auto model = AutomatonBuilder<>()
                         .internal("other")
                         .transition("s", "tau", "t", {4})
                         .transition("s", "other", "u", {8})
                         .transition("s", "tau", {{{1, 2}, "t"}, {{1, 2}, "u"}}, {5})
                         .transition("s", "a", "t")
                         .transition("t", "tau", "u")
                         .build();
  const Distribution<> target{{1, {1, 4}}, {2, {3, 4}}};
  const auto plain = combine(model, {{0, {1, 4}}, {1, {3, 4}}});
  CHECK((plain.target == target && plain.costs.at(0) == 7));
  const auto cheapest = cheapest_combined_transition(model, {0, tau, target}).value();
  CHECK(cheapest.costs.at(0) == Rational(13, 2));
  CHECK(cheapest.choices == TransitionChoices<>{{1, {1, 2}}, {2, {1, 2}}});
  CHECK(cheapest_weak_transition(model, {0, tau, target}).value().cost() == 4);
  CHECK_FALSE(cheapest_combined_transition(model, {0, tau, 0}));
  CHECK_FALSE(cheapest_combined_transition(model, {0, model.action("a"), 2}));
  CHECK(cheapest_combined_transition(model, {0, model.action("a"), 2, Relation{{2, 1}}}));
  CHECK_THROWS_WITH(combine(model, {{0, {1, 2}}}), says("sum to 1/2"));
  CHECK_THROWS_WITH(combine(model, {{0, {1, 2}}, {3, {1, 2}}}), says("'tau' and 'a'"));
}

}  // namespace cpa::test
