#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <utility>

#include <cpa/lp/default_solver.hpp>
#include <cpa/transition/detail/compact_flow.hpp>
#include <cpa/transition/weak_transition.hpp>

namespace cpa {

/// Asks for a transition `from` =a=> ν, with ν = `to` or, given a relation, `to` L(R) ν.
template <Scalar Number = Rational>
struct TransitionQuery {
  StateOrDistribution<Number> from;
  /// Every internal action stands for `tau`.
  ActionId action;
  StateOrDistribution<Number> to;
  /// Any `StateRelation`. Stopping in v counts for the state u of `to` when `related(u, v)`.
  std::function<bool(StateId, StateId)> related = std::equal_to<>();
  /// The cost structure that the question is about.
  std::size_t structure = 0;
};

/// The costs of the weak transitions that answer a query. Each cost from `least` to `greatest`,
/// ends included, is that of some scheduler.
template <Scalar Number = Rational>
struct CostRange {
  Number least;
  /// Nothing if there is no upper bound.
  std::optional<Number> greatest;
};

namespace detail {

template <Scalar Number>
void require_query(const Automaton<Number>& automaton, const TransitionQuery<Number>& query) {
  require_states(automaton, query.from);
  require_states(automaton, query.to);
  require_action(automaton, query.action);
  require_structure(automaton, query.structure);
  require_nonnegative_costs(automaton);
  if (!query.related) throw InvalidArgument("the query's relation is an empty function");
}

template <Scalar Number>
Network<Number> network_of(const Automaton<Number>& automaton,
                           const TransitionQuery<Number>& query) {
  require_query(automaton, query);
  return build_network<Number>(automaton, query.from, query.action, query.to, query.related);
}

}  // namespace detail

/// A weak transition of least expected cost that answers the query, if there is any. Where `to` is
/// one state this is a stochastic shortest path, which needs no LP solver.
template <Scalar Number, SolverFor<Number> Solver = DefaultSolver>
std::optional<WeakTransition<Number>> cheapest_weak_transition(
    const Automaton<Number>& automaton, const detail::Given<TransitionQuery<Number>>& query,
    const Solver& solver = {}) {
  const Network<Number> network = detail::network_of(automaton, query);
  const auto flow =
      detail::CompactFlow(network, query.structure).cheapest(detail::SolverRef<Number>(solver));
  if (!flow) return std::nullopt;
  return detail::transition_of_flow(automaton, network, *flow, true);
}

/// A weak transition of exactly this expected cost that answers the query, if there is any.
template <Scalar Number, SolverFor<Number> Solver = DefaultSolver>
std::optional<WeakTransition<Number>> weak_transition_at_cost(
    const Automaton<Number>& automaton, const detail::Given<TransitionQuery<Number>>& query,
    const detail::Given<Number>& cost, const Solver& solver = {}) {
  const Network<Number> network = detail::network_of(automaton, query);
  const auto flow = detail::CompactFlow(network, query.structure)
                        .at_cost(cost, detail::SolverRef<Number>(solver));
  if (!flow) return std::nullopt;
  return detail::transition_of_flow(automaton, network, *flow, true);
}

/// The costs at which the query can be answered; nothing if it cannot be at all.
template <Scalar Number, SolverFor<Number> Solver = DefaultSolver>
std::optional<CostRange<Number>> weak_cost_range(
    const Automaton<Number>& automaton, const detail::Given<TransitionQuery<Number>>& query,
    const Solver& solver = {}) {
  const Network<Number> network = detail::network_of(automaton, query);
  const detail::CompactFlow flows(network, query.structure);
  const detail::SolverRef<Number> any_solver(solver);
  const auto cheapest = flows.cheapest(any_solver);
  if (!cheapest) return std::nullopt;
  return CostRange<Number>{
      detail::transition_of_flow(automaton, network, *cheapest, true).cost(query.structure),
      flows.greatest_cost(any_solver)};
}

}  // namespace cpa
