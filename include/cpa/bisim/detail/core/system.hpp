#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/observed.hpp>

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

template <Scalar Number>
System<Number> system_of(const Automaton<Number>& automaton) {
  Observed<Number> seen = observe(automaton, true);
  std::vector<ValueId> value_of;
  for (const ValueId id : ids_below(seen.values.size()))
    value_of.push_back(seen.values.intern_near(seen.values[id]));
  TransitionTable table;
  table.reserve(automaton.state_count(), automaton.transition_count(), automaton.branch_count());
  for (const StateId state : automaton.states()) {
    for (const TransitionId transition : automaton.transitions(state)) {
      for (const StoredBranch branch : seen.table.branches(transition)) {
        table.all_branches.push_back({branch.target, value_of[branch.probability]});
      }
      table.close_transition(seen.action(transition), seen.cost(transition));
    }
    table.close_state();
  }
  return {std::move(table), std::move(seen.labels), std::move(seen.values), std::move(seen.costs)};
}

}  // namespace cpa::detail
