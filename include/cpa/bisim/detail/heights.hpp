#pragma once

#include <vector>

#include <cpa/bisim/detail/incoming.hpp>

namespace cpa::detail {

/// By state: the most internal steps that a scheduler can take if chance always goes against it, or
/// `no_index` if there is no end to them.
///
/// Every internal step has a branch to a lower state. So no scheduler is sure to stop among states
/// that are all higher than where it starts, however many cycles lead back to them.
inline std::vector<Index> heights(const TransitionTable& table, const Incoming& incoming) {
  std::vector<Index> height(table.state_count(), no_index);
  std::vector<Index> open_steps(table.state_count());
  std::vector<StateId> order;
  for (const StateId state : table.states()) {
    for (const TransitionId step : table.transitions(state)) {
      const auto branches = table.branches(step);
      const bool loop = branches.size() == 1 && branches[0].target == state;
      if (table.action[step] == tau && !loop) ++open_steps[state];
    }
    if (open_steps[state] > 0) continue;
    height[state] = 0;
    order.push_back(state);
  }
  std::vector<bool> descends(table.transition_count());
  for (std::size_t next = 0; next < order.size(); ++next) {
    for (const TransitionId step : incoming.internal[order[next]]) {
      const StateId source = incoming.source[step];
      if (descends[step] || source == order[next]) continue;
      descends[step] = true;
      if (--open_steps[source] > 0) continue;
      height[source] = height[order[next]] + 1;
      order.push_back(source);
    }
  }
  return height;
}

}  // namespace cpa::detail
