#pragma once

#include <concepts>
#include <functional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/cost_condition.hpp>
#include <cpa/bisim/detail/divergence.hpp>
#include <cpa/bisim/options.hpp>
#include <cpa/bisim/reference/branching.hpp>
#include <cpa/lp/default_solver.hpp>
#include <cpa/transition/detail/circulation.hpp>
#include <cpa/transition/lifting.hpp>
#include <cpa/transition/min_cost_lp.hpp>

namespace cpa {
namespace detail {

/// For the paper's three steps.
template <Scalar Number, class Solver>
bool meets_step_condition(const Automaton<Number>& automaton, StateId defender,
                          TransitionId challenge,
                          const std::function<bool(StateId, StateId)>& related,
                          const Options& options, const Solver& solver) {
  Monitor monitor({options.stop});
  monitor.tick();
  const Distribution<Number> target = automaton.target_of(challenge);
  const ActionId action = observed(automaton, automaton.action_of(challenge));
  const auto structures =
      ids_below(options.costs == Costs::ignore ? 0 : automaton.structures().size());
  if (options.step == Step::strong) {
    for (const TransitionId answer : automaton.transitions(defender)) {
      bool fits = observed(automaton, automaton.action_of(answer)) == action;
      for (const std::size_t i : structures) {
        fits = fits &&
               meets(automaton.cost_of(answer, i), options.costs, automaton.cost_of(challenge, i));
      }
      if (fits && lifts(target, automaton.target_of(answer), related)) return true;
    }
    return false;
  }
  const auto network = whole_network(automaton, Distribution<Number>::dirac(defender), action,
                                     options.step == Step::weak, [&](auto& builder) {
                                       for (const auto& [u, mass] : target)
                                         builder.add_target(u, mass, related);
                                     });
  FlowLp<Number> lp(network, FlowLp<Number>::plainest);
  for (const std::size_t i : structures) {
    lp.bound_cost(i, cost_sense(options.costs), automaton.cost_of(challenge, i));
  }
  return feasible_flow(lp, {solver, monitor}, options.costs == Costs::preserve).has_value();
}

/// The classes of an equivalence, each found by its least state.
template <StateRelation Related>
Partition partition_of(const Related& related, std::size_t state_count) {
  if constexpr (std::same_as<Related, Partition>) {
    return related;
  } else {
    std::vector<BlockId> least(state_count);
    for (const StateId state : ids_below(state_count)) {
      while (least[state] < state && !related(state, least[state])) ++least[state];
    }
    return Partition(std::move(least));
  }
}

}  // namespace detail

namespace reference {

/// The step condition: whether `defender` answers the transition `challenge`, s -a-> μ, with an
/// `options.step` to some ν with μ L(R) ν. Its cost must be equal under `Costs::preserve`, and no
/// greater under the other conditions, in all structures at once. Under `branching`, R must be an
/// equivalence, and the defender's signature must have the transition's form.
template <Scalar Number, StateRelation Related, class Solver = DefaultSolver>
bool can_answer(const Automaton<Number>& automaton, StateId defender, TransitionId challenge,
                const Related& related, const Options& options = {}, const Solver& solver = {}) {
  if (defender >= automaton.state_count() || challenge >= automaton.transition_count()) {
    throw InvalidArgument("the automaton has no such state or transition");
  }
  if (options.step == Step::branching) {
    detail::require_costs_for(automaton, options.step, options.costs, true);
    const Partition blocks = detail::partition_of(related, automaton.state_count());
    const detail::BranchingSignatures<Number> forms(automaton, blocks,
                                                    options.costs != Costs::ignore);
    const auto demand = forms.demand_of(challenge);
    return demand ? forms.signature(defender).contains(*demand)
                  : blocks(defender, automaton.source_of(challenge));
  }
  if (options.step != Step::weak_div) {
    return detail::meets_step_condition(automaton, defender, challenge, std::cref(related), options,
                                        solver);
  }
  const detail::Marked<Number> marked = detail::mark_divergence(automaton);
  const auto doors_too = [&](StateId u, StateId v) {
    return marked.is_door(u) == marked.is_door(v) && related(marked.origin[u], marked.origin[v]);
  };
  return detail::meets_step_condition(marked.automaton, marked.image[defender],
                                      marked.image_of(automaton, challenge), doors_too,
                                      detail::on_marked(options), solver);
}

}  // namespace reference
}  // namespace cpa
