#pragma once

// The label that PRISM and Storm put on deadlocks. It is all that tells the self-loop which they
// add from one of the model's own.

#include <algorithm>
#include <iterator>
#include <string>
#include <vector>

#include <cpa/io/options.hpp>
#include <cpa/model/automaton.hpp>

namespace cpa::detail {

inline constexpr const char* deadlock_name = "deadlock";

inline std::vector<StateId> states_without_transitions(const Automaton<Rational>& automaton) {
  std::vector<StateId> states;
  for (const StateId state : automaton.states()) {
    if (automaton.transitions(state).empty()) states.push_back(state);
  }
  return states;
}

/// Whether it is like the self-loop of a deadlock: internal, or named by its position.
inline bool is_idle_loop(const AutomatonData<Rational>& data, StateId source, TransitionId id) {
  const auto branches = data.table.branches(id);
  const ActionId action = data.table.action[id];
  return branches.size() == 1 && branches[0].target == source &&
         (data.internal[action] || data.action_names[action] == "0");
}

inline bool has_deadlock_label(const Automaton<Rational>& automaton) {
  return position_of(automaton.labels(), deadlock_name) != no_index;
}

/// The states with that label. If the automaton has none, they are those without transitions and
/// those that its file marked. `origin` may be null.
inline std::vector<StateId> deadlocks_of(const Automaton<Rational>& automaton,
                                         const Origin* origin) {
  if (has_deadlock_label(automaton)) return automaton.labelled(automaton.label(deadlock_name));
  std::vector<StateId> stuck = states_without_transitions(automaton);
  if (origin == nullptr) return stuck;
  std::vector<StateId> all;
  std::set_union(stuck.begin(), stuck.end(), origin->deadlocks.begin(), origin->deadlocks.end(),
                 std::back_inserter(all));
  return all;
}

inline void add_deadlock_label(Automaton<Rational>& automaton, const Origin& origin) {
  if (has_deadlock_label(automaton)) return;
  AutomatonData<Rational>& data = Access::data(automaton);
  data.labelled.push_back(deadlocks_of(automaton, &origin));
  data.label_names.emplace_back(deadlock_name);
}

}  // namespace cpa::detail
