#pragma once

#include <span>
#include <vector>

#include <cpa/model/automaton.hpp>
#include <cpa/model/detail/label_classes.hpp>

namespace cpa::detail {

/// Somebody else's transitions as a relation sees them: with one internal action, and only the
/// costs that count. The strong refinement meets the largest models, and this spares it a copy.
template <Scalar Number>
struct Observed {
  const TransitionTable& table;
  std::vector<Index> labels;  // by state; equal for equal sets of labels
  ValuePool<Number> values;   // those of the table, under the same ids, and any that are added
  SequencePool costs{};
  std::vector<ActionId> action_of{};  // by the table's ids
  std::vector<CostId> cost_of{};

  [[nodiscard]] ActionId action(TransitionId transition) const {
    return action_of[table.action[transition]];
  }
  [[nodiscard]] CostId cost(TransitionId transition) const {
    return costs.size() == 1 ? no_cost : cost_of[table.cost[transition]];
  }
  [[nodiscard]] Index structure_count() const { return size_of(costs[no_cost]); }

  /// Starts loading the transitions of states that are soon to be looked at.
  [[gnu::always_inline]] void prefetch(std::span<const StateId> coming) const {
    table.prefetch(coming);
    if (coming.size() <= 8) return;
    const TransitionId first = table.first_transition[coming[8]];
    __builtin_prefetch(table.action.data() + first);
    if (costs.size() > 1) __builtin_prefetch(table.cost.data() + first);
  }
};

template <Scalar Number>
Observed<Number> observe(const Automaton<Number>& automaton, bool with_costs) {
  const AutomatonData<Number>& data = Access::data(automaton);
  Observed<Number> seen{data.table, label_classes(automaton), data.values};
  for (const ActionId action : ids_below(automaton.actions().size())) {
    seen.action_of.push_back(observed(automaton, action));
  }
  std::vector<ValueId> row;
  for (const CostId cost : ids_below(data.costs.size())) {
    row.clear();
    for (const ValueId value : data.costs[cost]) {
      if (with_costs) row.push_back(seen.values.intern_near(data.values[value]));
    }
    seen.cost_of.push_back(seen.costs.intern(row));
  }
  return seen;
}

}  // namespace cpa::detail
