#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/branching/branching.hpp>
#include <cpa/bisim/options.hpp>

// Where a defender has no choice, as in a Markov chain, the weak equivalences are `branching`.
//
// Take two bisimilar states whose transitions leave their class, with forms (ν, c) and (ν', c').
// Each must begin its answer to the other with its own transition. So ν leads to ν' and back, and
// the costs show that both ways are free. Without a free end component, no mass can go round like
// that, and ν = ν'. A costly step within a class would make its source dearer to leave than the
// others. So only a class without a way out has such steps, and they share one direction. Unless
// costs must be equal, standing still answers them there.

namespace cpa::detail {

/// Whether each state has one internal transition, or else one for each of some external actions.
inline bool is_deterministic(const TransitionTable& table) {
  std::vector<ActionId> actions;
  for (const StateId state : table.states()) {
    const auto steps = table.transitions(state);
    if (steps.size() < 2) continue;
    actions.assign(table.action.begin() + steps[0], table.action.begin() + *steps.end());
    std::sort(actions.begin(), actions.end());
    if (actions[0] == tau || std::adjacent_find(actions.begin(), actions.end()) != actions.end()) {
      return false;
    }
  }
  return true;
}

/// Without the transitions of the states that will never show anything new, which `branching` would
/// tell from a deadlock.
template <Scalar Number>
System<Number> without_idling(const System<Number>& system, Costs costs) {
  const TransitionTable& table = system.table;
  std::vector<StateId> showing;
  for (const StateId state : table.states()) {
    const auto shows = [&](TransitionId step) {
      const auto to = table.branches(step);
      return table.action[step] != tau ||
             (costs == Costs::preserve && table.cost[step] != no_cost) ||
             std::any_of(to.begin(), to.end(), [&](StoredBranch branch) {
               return system.labels[branch.target] != system.labels[state];
             });
    };
    const auto steps = table.transitions(state);
    if (std::any_of(steps.begin(), steps.end(), shows)) showing.push_back(state);
  }
  const Adjacency predecessors(table.state_count(), [&](auto add) {
    for (const StateId state : table.states()) {
      for (const StoredBranch branch : table.branches_from(state)) add(branch.target, state);
    }
  });
  const std::vector<bool> may_show = reachable_from(predecessors, std::move(showing));
  System<Number> result{{}, system.labels, system.values, system.costs};
  for (const StateId state : table.states()) {
    for (const TransitionId step : table.transitions(state)) {
      if (may_show[state]) result.table.append(table, step, std::identity());
    }
    result.table.close_state();
  }
  return result;
}

/// The weak classes, if the argument above applies. The system must have no free end component of
/// several states, and no costs if they are ignored.
template <Scalar Number>
std::optional<Partition> deterministic_classes(const System<Number>& system, Costs costs,
                                               Monitor& monitor) {
  if (!monitor.shortcuts.allows(Shortcut::determinism) || !is_deterministic(system.table))
    return {};
  const System<Number> busy = without_idling(system, costs);
  Observed<Number> seen = observe(busy);
  return branching_bisimilarity(seen, monitor).partition;
}

}  // namespace cpa::detail
