#pragma once

#include <cstddef>
#include <cstdint>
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
  // Breadth first, so that the states to come are known and their data can be fetched early.
  std::vector<std::uint8_t> seen(table.state_count());
  std::vector<StateId> queue(std::size_t{table.state_count()} + 1);
  std::size_t end = 0;
  const auto visit = [&](StateId state) {
    queue[end] = state;
    end += 1U - std::exchange(seen[state], std::uint8_t{1});
  };
  for (const auto& start : initial) {
    for (const auto& branch : start) visit(branch.target);
  }
  for (std::size_t next = 0; next < end; ++next) {
    table.prefetch({queue.data() + next, end - next});
    for (const StoredBranch branch : table.branches_from(queue[next])) visit(branch.target);
  }
  queue.pop_back();
  ReachableStates reachable{std::move(queue)};
  for (const StateId state : table.states()) {
    reachable.image[state] = seen[state] != 0 ? reachable.count++ : no_state;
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
  std::vector<StateId> kept;
  for (const StateId state : automaton.states()) {
    if (reachable(state) != no_state) kept.push_back(state);
  }
  return std::move(out).finish(reachable.count,
                               detail::Access::data(automaton).state_names.of(kept));
}

}  // namespace cpa
