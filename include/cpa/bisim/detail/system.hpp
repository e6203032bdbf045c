#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include <cpa/model/automaton.hpp>
#include <cpa/model/detail/label_classes.hpp>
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
  const AutomatonData<Number>& data = Access::data(automaton);
  System<Number> system;
  std::vector<ValueId> value_of;
  for (const ValueId id : ids_below(data.values.size())) {
    value_of.push_back(system.values.intern_near(data.values[id]));
  }
  std::vector<CostId> cost_of;
  std::vector<ValueId> row;
  for (const CostId id : ids_below(data.costs.size())) {
    row.clear();
    for (const ValueId value : data.costs[id]) {
      if (with_costs) row.push_back(value_of[value]);
    }
    cost_of.push_back(system.costs.intern(row));
  }

  const std::vector<Index> labels = label_classes(automaton);
  TransitionTable& table = system.table;
  table.reserve(kept.count, automaton.transition_count(), automaton.branch_count());
  system.labels.reserve(kept.count);
  for (const StateId state : automaton.states()) {
    if (kept(state) == no_state) continue;
    for (const TransitionId transition : automaton.transitions(state)) {
      for (const StoredBranch branch : data.table.branches(transition)) {
        const ValueId probability = value_of[branch.probability];
        if (probability != zero_value)
          table.all_branches.push_back({kept(branch.target), probability});
      }
      table.close_transition(observed(automaton, data.table.action[transition]),
                             cost_of[data.table.cost[transition]]);
    }
    table.close_state();
    system.labels.push_back(labels[state]);
  }
  return system;
}

}  // namespace cpa::detail
