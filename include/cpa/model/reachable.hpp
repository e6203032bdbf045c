#pragma once

#include <string>
#include <utility>
#include <vector>

#include <cpa/model/automaton.hpp>
#include <cpa/model/detail/copy.hpp>

namespace cpa {
namespace detail {

/// Numbers the reachable states in their order; the others map to `no_state`.
struct ReachableStates {
  std::vector<StateId> image;
  Index count = 0;
  StateId operator()(StateId state) const { return image[state]; }
};

template <Scalar Number>
ReachableStates reachable_states(const TransitionTable& table,
                                 const std::vector<Distribution<Number>>& initial) {
  // The scan follows the order of storage, and goes back only for states found behind it.
  std::vector<bool> seen(table.state_count());
  std::vector<StateId> behind;
  for (const auto& start : initial) {
    for (const auto& branch : start) seen[branch.target] = true;
  }
  for (const StateId scanned : table.states()) {
    if (seen[scanned]) behind.push_back(scanned);
    while (!behind.empty()) {
      const StateId state = behind.back();
      behind.pop_back();
      for (const StoredBranch branch : table.branches_from(state)) {
        if (seen[branch.target]) continue;
        seen[branch.target] = true;
        if (branch.target < scanned) behind.push_back(branch.target);
      }
    }
  }
  ReachableStates reachable{std::vector<StateId>(table.state_count())};
  for (const StateId state : table.states()) {
    reachable.image[state] = seen[state] ? reachable.count++ : no_state;
  }
  return reachable;
}

template <Scalar Number>
ReachableStates reachable_states(const Automaton<Number>& automaton) {
  return reachable_states(Access::data(automaton).table, automaton.initial());
}

}  // namespace detail

/// The states that the initial ones reach, in their order, with their names and the whole alphabet.
template <Scalar Number>
Automaton<Number> reachable_part(const Automaton<Number>& automaton) {
  const auto reachable = detail::reachable_states(automaton);
  if (reachable.count == automaton.state_count()) return automaton;
  detail::Assembler<Number> out(automaton.structures());
  detail::Copier<Number> copier(automaton, out);
  copier.copy_states(reachable);
  copier.copy_initial(reachable);
  std::vector<std::string> names;
  for (const StateId state : automaton.states()) {
    if (reachable(state) != no_state) names.push_back(automaton.state_name(state));
  }
  return std::move(out).finish(reachable.count, std::move(names));
}

}  // namespace cpa
