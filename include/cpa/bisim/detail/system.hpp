#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/observed.hpp>
#include <cpa/model/reachable.hpp>

namespace cpa::detail {

/// An automaton as the fast engines see it: no names, one internal action, and only the costs that
/// count. Numbers that are equal within the tolerance have one id.
template <Scalar Number>
struct System {
  TransitionTable table;
  std::vector<Index> labels;  // by state; equal for equal sets of labels
  ValuePool<Number> values;
  SequencePool costs;  // by CostId

  [[nodiscard]] Index structure_count() const { return size_of(costs[no_cost]); }
  [[nodiscard]] const Number& probability(StoredBranch branch) const {
    return values[branch.probability];
  }
  [[nodiscard]] const Number& cost(TransitionId transition, Index structure) const {
    return values[costs[table.cost[transition]][structure]];
  }
  [[nodiscard]] bool is_free_internal(TransitionId transition) const {
    return table.action[transition] == tau && table.cost[transition] == no_cost;
  }
};

template <Scalar Number>
Observed<Number> observe(const System<Number>& system) {
  const auto& actions = system.table.action;
  const auto all_actions =
      ids_below(actions.empty() ? 0 : *std::max_element(actions.begin(), actions.end()) + 1);
  const auto all_costs = ids_below(system.costs.size());
  return {system.table,
          system.labels,
          system.values,
          system.costs,
          {all_actions.begin(), all_actions.end()},
          {all_costs.begin(), all_costs.end()}};
}

/// Keeps only the cost structures at these positions.
template <Scalar Number>
System<Number> project(System<Number> system, const std::vector<Index>& structures) {
  project_costs(system.table, system.costs, structures);
  return system;
}

/// The states that `kept` numbers, which must include all that they reach.
template <Scalar Number>
System<Number> make_system(const Automaton<Number>& automaton, const ReachableStates& kept,
                           bool with_costs) {
  Observed<Number> seen = observe(automaton, with_costs);
  std::vector<ValueId> value_of;
  for (const ValueId id : ids_below(seen.values.size()))
    value_of.push_back(seen.values.intern_near(seen.values[id]));
  System<Number> system;
  TransitionTable& table = system.table;
  table.reserve(kept.count, automaton.transition_count(), automaton.branch_count());
  system.labels.reserve(kept.count);
  for (const StateId state : automaton.states()) {
    if (kept(state) == no_state) continue;
    for (const TransitionId transition : automaton.transitions(state)) {
      for (const StoredBranch branch : seen.table.branches(transition)) {
        const ValueId probability = value_of[branch.probability];
        if (probability != zero_value)
          table.all_branches.push_back({kept(branch.target), probability});
      }
      table.close_transition(seen.action(transition), seen.cost(transition));
    }
    table.close_state();
    system.labels.push_back(seen.labels[state]);
  }
  system.values = std::move(seen.values);
  system.costs = std::move(seen.costs);
  return system;
}

}  // namespace cpa::detail
