// An MDP with state costs: the reward of a policy, with a horizon and with a discount.

#include <cstddef>

#include <cpa/model/builder.hpp>
#include <cpa/model/state_costs.hpp>
#include <cpa/transition/bounded.hpp>
#include <cpa/transition/evaluate.hpp>
#include <cpa/transition/policy.hpp>

#include "checks.hpp"

int main() {
  Checks check;
  const auto machine = cpa::AutomatonBuilder<>()
                           .internal("wait")
                           .transition("good", "wait", {{{1, 2}, "good"}, {{1, 2}, "worn"}})
                           .transition("worn", "wait", "worn")
                           .transition("worn", "repair", "good", {15})
                           .build();
  const cpa::StateId good = machine.state("good");
  const cpa::StateId worn = machine.state("worn");
  const cpa::ActionId wait = machine.action("wait");
  const cpa::ActionId repair = machine.action("repair");

  // Each step in the worn state costs 1 more.
  const cpa::Mdp mdp(cpa::add_state_costs(machine, "cost", {0, 1}, cpa::ChargeOn::outgoing));
  const auto eager = [&](cpa::StateId state, std::size_t /*step*/) {
    return cpa::ActionChoices<>{{state == worn ? repair : wait, 1}};
  };
  check.equal("three steps of eager repairs", cpa::expected_total_reward(mdp, eager, 3), 12);

  const cpa::HorizonScheduler three_steps(mdp, eager, 3);
  check.equal("the same with a discount of 1/2",
              cpa::discounted_cost(mdp.automaton(), good, three_steps, {1, 2}), 5);

  // With a discount it pays to put off the repair: 1 + 1/2 + 16/4.
  const auto late =
      cpa::cheapest_bounded_transition(mdp.automaton(), {worn, repair, good}, 3, {1, 2});
  check.equal("the cheapest repair within three steps", late.value().discounted_cost, {11, 2});
  return check.exit_status();
}
