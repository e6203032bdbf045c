#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/transition/detail/scheduled_chain.hpp>
#include <cpa/transition/weak_transition.hpp>

// What a finite-memory scheduler does in the limit, by one sparse linear system. This header brings
// in Eigen.

namespace cpa {

template <Scalar Number = Rational>
struct Evaluation {
  /// Decided on the graph, so without rounding.
  bool stops_almost_surely = false;
  /// The probability of stopping in each state, by ascending state. They may sum to less than 1.
  std::vector<Branch<Number>> stops{};
  /// The expected cost of all steps, in each structure; nothing where it is infinite.
  std::vector<std::optional<Number>> costs{};
};

namespace detail {

inline bool all_true(const std::vector<bool>& flags) {
  return std::find(flags.begin(), flags.end(), false) == flags.end();
}

template <Scalar Number>
Evaluation<Number> evaluate_chain(const ScheduledChain<Number>& chain, std::size_t structures) {
  std::vector<bool> transient = chain.may_stop();
  Evaluation<Number> result{.stops_almost_surely = all_true(transient)};
  // A cost is finite when every node has a way to stop, or to where nothing more is paid.
  std::vector<bool> finite;
  for (std::size_t structure = 0; structure < structures; ++structure) {
    const std::vector<bool> pays = chain.may_pay(structure);
    finite.push_back(
        all_true(chain.reaching([&](Index node) { return chain.stops(node) || !pays[node]; })));
    for (const Index node : ids_below(pays.size())) {
      if (finite.back() && pays[node]) transient[node] = true;
    }
  }
  const std::vector<Number> visits = chain.visits(transient, Number(1));
  for (const Index node : ids_below(visits.size())) {
    if (!chain.stops(node)) continue;
    const auto& at = chain.nodes()[node];
    result.stops.push_back({at.state, visits[node] * at.decision.stop});
  }
  merge_branches(result.stops);
  for (std::size_t structure = 0; structure < structures; ++structure) {
    result.costs.push_back(finite[structure] ? std::optional(chain.cost(visits, structure))
                                             : std::nullopt);
  }
  return result;
}

}  // namespace detail

/// Evaluates any finite-memory scheduler, whatever actions it takes and whether or not it stops.
template <Scalar Number, FiniteMemoryScheduler<Number> Policy>
Evaluation<Number> evaluate(const Automaton<Number>& automaton,
                            const detail::Given<StateOrDistribution<Number>>& from,
                            const Policy& scheduler, const Control& control = {}) {
  detail::Monitor monitor(control);
  const detail::ScheduledChain<Number> chain(automaton, from, scheduler, monitor);
  Evaluation<Number> result = detail::evaluate_chain(chain, automaton.structures().size());
  monitor.finish();
  return result;
}

/// The weak transition that a scheduler induces, with a memoryless scheduler of the same effect.
/// Throws `InvalidArgument` unless it stops almost surely, and always with the same trace of at
/// most one action.
template <Scalar Number, FiniteMemoryScheduler<Number> Policy>
WeakTransition<Number> induced_transition(const Automaton<Number>& automaton,
                                          const detail::Given<StateOrDistribution<Number>>& from,
                                          const Policy& scheduler, const Control& control = {}) {
  detail::Monitor monitor(control);
  const detail::ScheduledChain<Number> chain(automaton, from, scheduler, monitor);
  const std::vector<bool> may_stop = chain.may_stop();
  for (const detail::Index node : detail::ids_below(may_stop.size())) {
    if (may_stop[node]) continue;
    throw InvalidArgument("the scheduler never stops once it is in state " +
                          automaton.state_name(chain.nodes()[node].state));
  }
  const std::vector<Number> visits = chain.visits(may_stop, Number(1));
  detail::FlowReader<Number> reader(automaton);
  for (const detail::Index node : detail::ids_below(visits.size())) {
    const auto& [state, phase, decision] = chain.nodes()[node];
    reader.add_stop(phase, state, visits[node] * decision.stop);
    for (const auto& [transition, chosen] : decision.choices) {
      reader.add_use(phase, transition, visits[node] * chosen);
    }
  }
  monitor.finish();
  return std::move(reader).finish(from);
}

/// The expected cost where step i, counted from 0, weighs discount^i. The scheduler need not stop,
/// but with a discount of 1 an infinite cost throws `InvalidArgument`.
template <Scalar Number, FiniteMemoryScheduler<Number> Policy>
Number discounted_cost(const Automaton<Number>& automaton,
                       const detail::Given<StateOrDistribution<Number>>& from,
                       const Policy& scheduler, const detail::Given<Number>& discount,
                       std::size_t structure = 0, const Control& control = {}) {
  detail::require_discount(discount);
  detail::require_structure(automaton, structure);
  detail::Monitor monitor(control);
  const detail::ScheduledChain<Number> chain(automaton, from, scheduler, monitor);
  const std::optional<Number> cost =
      discount < Number(1) ? chain.cost(chain.visits(chain.may_pay(structure), discount), structure)
                           : detail::evaluate_chain(chain, structure + 1).costs[structure];
  monitor.finish();
  if (!cost) throw InvalidArgument("the scheduler never stops paying, and there is no discount");
  return *cost;
}

}  // namespace cpa
