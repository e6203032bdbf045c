#pragma once

#include <optional>
#include <utility>
#include <vector>

#include <cpa/transition/detail/unrolling.hpp>
#include <cpa/transition/queries.hpp>

namespace cpa {

/// A strong combined transition: a convex combination of one state's transitions with one action.
template <Scalar Number = Rational>
struct CombinedTransition {
  StateId source;
  /// An external action, or `tau`.
  ActionId action;
  Distribution<Number> target;
  /// The expected cost in each structure.
  std::vector<Number> costs;
  TransitionChoices<Number> choices;
};

/// Throws `InvalidArgument` unless the transitions share their source and their action, and the
/// probabilities sum to 1. Internal actions count as one.
template <Scalar Number>
CombinedTransition<Number> combine(const Automaton<Number>& automaton,
                                   const detail::Given<TransitionChoices<Number>>& choices) {
  if (choices.empty()) throw InvalidArgument("a combined transition needs a transition");
  detail::require_transition(automaton, choices.front().transition);
  const StateId source = automaton.source_of(choices.front().transition);
  const ActionId action = detail::observed(automaton, automaton.action_of(choices[0].transition));
  std::vector<Branch<Number>> branches;
  std::vector<Number> costs(automaton.structures().size(), Number(0));
  auto decision = detail::checked_decision(automaton, source, choices);
  for (const auto& [transition, weight] : decision.choices) {
    const ActionId other = detail::observed(automaton, automaton.action_of(transition));
    if (other != action) {
      throw InvalidArgument("the actions '" + automaton.actions()[action] + "' and '" +
                            automaton.actions()[other] + "' cannot be combined");
    }
    for (const auto& [target, probability] : automaton.branches_of(transition)) {
      branches.push_back({target, detail::checked_product(weight, probability)});
    }
    for (std::size_t i = 0; i < costs.size(); ++i) {
      costs[i] += detail::checked_product(weight, automaton.cost_of(transition, i));
    }
  }
  return {source, action, Distribution<Number>(std::move(branches)), std::move(costs),
          std::move(decision.choices)};
}

/// A combined transition of least cost that answers the query, which must start in one state.
template <Scalar Number, class Solver = DefaultSolver>
std::optional<CombinedTransition<Number>> cheapest_combined_transition(
    const Automaton<Number>& automaton, const detail::Given<TransitionQuery<Number>>& query,
    const Solver& solver = {}, const Control& control = {}) {
  if (query.from.size() != 1) throw InvalidArgument("a combined transition leaves a single state");
  detail::Unrolling<Number> one_step(automaton, query, 1, Number(1), control);
  const auto found = one_step.cheapest(1, solver);
  if (!found) return std::nullopt;
  TransitionChoices<Number> choices = found->scheduler.choices(Phase::before, 0);
  for (auto& choice : choices) choice.transition = one_step.transition_of(choice.transition);
  return combine(automaton, choices);
}

}  // namespace cpa
