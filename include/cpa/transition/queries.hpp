#pragma once

#include <cstddef>
#include <functional>
#include <optional>

#include <cpa/lp/default_solver.hpp>
#include <cpa/transition/detail/negative_costs.hpp>
#include <cpa/transition/detail/query_solver.hpp>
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
  if (!query.related) throw InvalidArgument("the query's relation is an empty function");
}

template <Scalar Number>
QuerySolver<Number, TransitionQuery<Number>> query_solver(const Automaton<Number>& automaton,
                                                          const TransitionQuery<Number>& query,
                                                          const Context<Number>& context) {
  context.monitor.begin("weak transition");
  require_query(automaton, query);
  const std::vector<Distribution<Number>> starts{query.from};
  refuse_negative_costs(automaton, query.structure, &starts,
                        "the cost of a weak transition needs costs that are not negative");
  return {automaton, query, context};
}

}  // namespace detail

/// A weak transition of least expected cost that answers the query, if there is any. Where `to` is
/// one state this is a stochastic shortest path, which needs no LP solver.
template <Scalar Number, class Solver = DefaultSolver>
std::optional<WeakTransition<Number>> cheapest_weak_transition(
    const Automaton<Number>& automaton, const detail::Given<TransitionQuery<Number>>& query,
    const Solver& solver = {}, const Control& control = {}) {
  detail::Monitor monitor(control);
  auto found = detail::query_solver<Number>(automaton, query, {solver, monitor}).cheapest();
  monitor.finish();
  return found;
}

/// A weak transition of exactly this expected cost that answers the query, if there is any.
template <Scalar Number, class Solver = DefaultSolver>
std::optional<WeakTransition<Number>> weak_transition_at_cost(
    const Automaton<Number>& automaton, const detail::Given<TransitionQuery<Number>>& query,
    const detail::Given<Number>& cost, const Solver& solver = {}, const Control& control = {}) {
  detail::Monitor monitor(control);
  auto found = detail::query_solver<Number>(automaton, query, {solver, monitor}).at_cost(cost);
  monitor.finish();
  return found;
}

/// The costs at which the query can be answered; nothing if it cannot be at all.
template <Scalar Number, class Solver = DefaultSolver>
std::optional<CostRange<Number>> weak_cost_range(
    const Automaton<Number>& automaton, const detail::Given<TransitionQuery<Number>>& query,
    const Solver& solver = {}, const Control& control = {}) {
  detail::Monitor monitor(control);
  const auto flows = detail::query_solver<Number>(automaton, query, {solver, monitor});
  std::optional<CostRange<Number>> range;
  if (const auto cheapest = flows.cheapest()) {
    range = {cheapest->cost(query.structure), flows.greatest_cost()};
  }
  monitor.finish();
  return range;
}

#ifdef CPA_PRECOMPILED
extern template class detail::QuerySolver<Rational, TransitionQuery<Rational>>;
extern template class detail::QuerySolver<double, TransitionQuery<double>>;
#endif

}  // namespace cpa
