#include <string>

#include <cpa/model/view.hpp>
#include <cpa/transition/evaluate.hpp>
#include <cpa/transition/policy.hpp>

#include "support/catch.hpp"
#include "support/channels.hpp"
#include "support/random.hpp"

namespace cpa::test {

namespace {

Automaton<> random_mdp(Random& random) {
  AutomatonBuilder<> builder;
  const auto any_state = [&] { return std::to_string(random.below(3)); };
  for (const char* state : {"0", "1", "2"}) {
    for (const char* action : {"a", "b"}) {
      builder.transition(state, action, {{{1, 3}, any_state()}, {{2, 3}, any_state()}},
                         {random.below(5)});
    }
  }
  return builder.build();
}

/// The paper's sum of reward times probability, over the fragments of full length.
template <class Policy>
Rational reward_by_definition(const Mdp<>& mdp, const Policy& policy, std::size_t horizon,
                              const ExecutionFragment& so_far, const Rational& reward) {
  if (so_far.moves.size() == horizon) return reward;
  Rational sum;
  for (const auto& [action, chosen] : policy(so_far)) {
    const TransitionId transition = mdp.transition(so_far.last(), action);
    for (const auto& [target, probability] : mdp.automaton().branches_of(transition)) {
      ExecutionFragment longer = so_far;
      longer.moves.push_back({action, target});
      sum += chosen * probability *
             reward_by_definition(mdp, policy, horizon, longer,
                                  reward + mdp.automaton().cost_of(transition));
    }
  }
  return sum;
}

}  // namespace

TEST_CASE("a policy's reward up to a horizon is the cost of its scheduler") {
  Random random(34);
  for (int round = 0; round < 30; ++round) {
    const Mdp mdp(hide_all(random_mdp(random)));
    const auto mix = [](std::size_t seed) {
      const Rational first(seed % 4, 3);
      return ActionChoices<>{{1, first}, {2, 1 - first}};
    };
    const auto markov = [&](StateId state, std::size_t step) { return mix(state + step); };
    const auto same = [&](const ExecutionFragment& run) {
      return markov(run.last(), run.moves.size());
    };
    const auto remembering = [&](const ExecutionFragment& run) {
      return mix(run.moves.empty() ? 1 : run.moves.front().state + run.moves.back().action);
    };
    const std::size_t horizon = random.below(5);
    const Rational reward = reward_by_definition(mdp, same, horizon, {0}, 0);
    REQUIRE(expected_total_reward(mdp, markov, horizon) == reward);
    REQUIRE(induced_transition(mdp.automaton(), 0, HorizonScheduler(mdp, markov, horizon)).cost() ==
            reward);
    REQUIRE(expected_total_reward(mdp, remembering, horizon) ==
            reward_by_definition(mdp, remembering, horizon, {0}, 0));
  }
  const Mdp mdp(random_mdp(random));
  const auto half = [](StateId, std::size_t) { return ActionChoices<>{{1, {1, 2}}}; };
  CHECK_THROWS_WITH(expected_total_reward(mdp, half, 1), says("sum to 1/2, not 1"));
}

}  // namespace cpa::test
