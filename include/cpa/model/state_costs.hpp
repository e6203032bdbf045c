#pragma once

#include <string>
#include <utility>
#include <vector>

#include <cpa/model/automaton.hpp>
#include <cpa/model/disjoint_union.hpp>

namespace cpa {

/// Which transitions pay for a state.
enum class ChargeOn {
  outgoing,  ///< each transition pays for its source
  incoming,  ///< each transition pays the expected cost of its target
};

/// Moves one cost for each state onto the transitions. They are added to the structure of this
/// name, which comes last if it is new, and is the only one if the automaton had no costs.
template <Scalar Number>
Automaton<Number> add_state_costs(Automaton<Number> automaton, const std::string& structure,
                                  const std::vector<Number>& state_costs, ChargeOn charge) {
  if (state_costs.size() != automaton.state_count()) {
    throw InvalidArgument(std::to_string(state_costs.size()) + " costs are given for " +
                          std::to_string(automaton.state_count()) + " states");
  }
  for (const StateId state : automaton.states()) {
    if (detail::same(state_costs[state], state_costs[state])) continue;
    throw InvalidArgument("the cost " + to_string(state_costs[state]) + " of state " +
                          automaton.state_name(state) + " is not finite");
  }
  auto& data = detail::Access::data(automaton);
  if (!detail::has_costs(automaton)) data.structure_names.clear();
  const std::size_t kept = data.structure_names.size();
  if (detail::position_of(data.structure_names, structure) == detail::no_index) {
    data.structure_names.push_back(structure);
  }
  const std::size_t column = automaton.structure(structure);
  std::vector<detail::ValueId> row(data.structure_names.size(), detail::zero_value);
  detail::SequencePool costs;
  costs.intern(row);
  for (const StateId state : automaton.states()) {
    for (const TransitionId transition : automaton.transitions(state)) {
      const auto old = data.costs[data.table.cost[transition]];
      for (std::size_t i = 0; i < row.size(); ++i) row[i] = i < kept ? old[i] : detail::zero_value;
      Number cost = data.values[row[column]];
      if (charge == ChargeOn::outgoing) {
        cost += state_costs[state];
      } else {
        for (const auto& [target, probability] : automaton.branches_of(transition)) {
          cost += probability * state_costs[target];
        }
      }
      row[column] = data.values.intern(std::move(cost));
      data.table.cost[transition] = costs.intern(row);
    }
  }
  data.costs = std::move(costs);
  return automaton;
}

}  // namespace cpa
