#pragma once

#include <string>
#include <vector>

#include <cpa/model/reachable.hpp>

namespace cpa::detail {

/// A type of its own, so that a program can add advice in the terms of its own options.
class NegativeCost : public InvalidArgument {
 public:
  using InvalidArgument::InvalidArgument;
};

template <Scalar Number>
bool has_negative(const ValuePool<Number>& values) {
  for (const ValueId id : ids_below(values.size())) {
    if (values[id] < Number(0)) return true;
  }
  return false;
}

/// Throws if the structure has a negative cost in a state that `starts` reach, or without them, in
/// any. `why` ends the message.
template <Scalar Number>
void refuse_negative_costs(const Automaton<Number>& automaton, std::size_t structure,
                           const std::type_identity_t<std::vector<Distribution<Number>>>* starts,
                           const std::string& why) {
  const auto& data = Access::data(automaton);
  if (!has_negative(data.values)) return;
  const auto reachable = starts ? reachable_states(data.table, *starts) : ReachableStates();
  for (const StateId state : automaton.states()) {
    for (const TransitionId transition : automaton.transitions(state)) {
      const Number& cost = automaton.cost_of(transition, structure);
      if (!(cost < Number(0)) || (starts && reachable(state) == no_state)) continue;
      throw NegativeCost("the cost structure '" + automaton.structures()[structure] +
                         "' has the negative cost " + to_string(cost) + " in state " +
                         automaton.state_name(state) + ", and " + why);
    }
  }
}

}  // namespace cpa::detail
