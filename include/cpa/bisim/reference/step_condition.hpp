#pragma once

#include <cpa/bisim/detail/core/cost_condition.hpp>
#include <cpa/bisim/options.hpp>
#include <cpa/lp/default_solver.hpp>
#include <cpa/transition/detail/circulation.hpp>
#include <cpa/transition/lifting.hpp>
#include <cpa/transition/min_cost_lp.hpp>

namespace cpa::reference {

/// The step condition: whether `defender` answers the transition `challenge`, s -a-> μ, with an
/// `options.step` to some ν with μ L(R) ν. Its cost must be equal under `Costs::preserve`, and no
/// greater under the other conditions, in all structures at once.
template <Scalar Number, StateRelation Related, class Solver = DefaultSolver>
bool can_answer(const Automaton<Number>& automaton, StateId defender, TransitionId challenge,
                const Related& related, const Options& options = {}, const Solver& solver = {}) {
  if (defender >= automaton.state_count() || challenge >= automaton.transition_count()) {
    throw InvalidArgument("the automaton has no such state or transition");
  }
  detail::Monitor monitor({options.stop});
  monitor.tick();
  const Distribution<Number> target = automaton.target_of(challenge);
  const ActionId action = detail::observed(automaton, automaton.action_of(challenge));
  const auto structures =
      detail::ids_below(options.costs == Costs::ignore ? 0 : automaton.structures().size());
  if (options.step == Step::strong) {
    for (const TransitionId answer : automaton.transitions(defender)) {
      bool fits = detail::observed(automaton, automaton.action_of(answer)) == action;
      for (const std::size_t i : structures) {
        fits = fits && detail::meets(automaton.cost_of(answer, i), options.costs,
                                     automaton.cost_of(challenge, i));
      }
      if (fits && lifts(target, automaton.target_of(answer), related)) return true;
    }
    return false;
  }
  const auto network =
      detail::whole_network(automaton, Distribution<Number>::dirac(defender), action,
                            options.step == Step::weak, [&](auto& builder) {
                              for (const auto& [u, mass] : target)
                                builder.add_target(u, mass, related);
                            });
  detail::FlowLp<Number> lp(network, detail::FlowLp<Number>::Form::paper);
  for (const std::size_t i : structures) {
    lp.bound_cost(i, detail::cost_sense(options.costs), automaton.cost_of(challenge, i));
  }
  return detail::feasible_flow(lp, {solver, monitor}, options.costs == Costs::preserve).has_value();
}

}  // namespace cpa::reference
