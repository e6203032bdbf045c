#pragma once

#include <algorithm>
#include <cstddef>
#include <set>
#include <vector>

#include <cpa/bisim/detail/shortest_paths.hpp>

namespace cpa::detail {

/// The least expected costs of getting to a few goals almost surely, each a set of labels or a
/// visible action. A state that answers another stepwise pays no more for any of them. So they rule
/// out at once what a game would find only after trying every pair of a large block.
class GoalCosts {
 public:
  template <Scalar Number>
  GoalCosts(const System<Number>& system, Monitor& monitor) {
    const TransitionTable& table = system.table;
    const std::set<Index> labels(system.labels.begin(), system.labels.end());
    for (const Index label : first_few(labels)) {
      if (labels.size() > 1)
        add(
            system, [&](StateId state) { return system.labels[state] == label; }, no_index,
            monitor);
    }
    std::set<ActionId> actions(table.action.begin(), table.action.end());
    actions.erase(tau);
    for (const ActionId action : first_few(actions)) {
      add(system, [](StateId) { return false; }, action, monitor);
    }
  }

  /// Whether the first state pays more than the second for some goal.
  [[nodiscard]] bool exceed(StateId first, StateId second) const {
    return std::any_of(ranks_.begin(), ranks_.end(),
                       [&](const auto& rank) { return rank[first] > rank[second]; });
  }

 private:
  static std::vector<Index> first_few(const std::set<Index>& all) {
    constexpr std::size_t few = 4;
    std::vector<Index> first(all.begin(), all.end());
    first.resize(std::min(few, first.size()));
    return first;
  }

  /// The goal is to stop in such a state, or to take that action. Nodes begin with the states.
  template <Scalar Number, class IsGoal>
  void add(const System<Number>& system, const IsGoal& is_goal, ActionId action, Monitor& monitor) {
    const TransitionTable& table = system.table;
    StepGraph<Number> graph(system);
    std::vector<bool> goal;
    for (const StateId state : table.states()) graph.add_node(state, false);
    for (const StateId state : table.states()) {
      goal.push_back(is_goal(state));
      graph.expand(
          state, [](TransitionId) { return true; },
          [&](TransitionId step) { return table.action[step] == action; });
    }
    goal.resize(graph.node_count(), true);
    SureRegion region = sure_region(graph, graph.incoming(), goal);
    std::vector<NodeId> nodes = region.order;
    for (const Index structure : ids_below(system.structure_count())) {
      const std::vector<Number> cost = least_costs(graph, region, monitor, structure);
      std::sort(nodes.begin(), nodes.end(), [&](NodeId a, NodeId b) { return cost[a] < cost[b]; });
      std::vector<Index>& rank = ranks_.emplace_back(graph.node_count(), no_index);
      Index gaps = 0;
      for (const Index i : ids_below(nodes.size())) {
        if (i > 0 && below(cost[nodes[i - 1]], cost[nodes[i]])) ++gaps;
        rank[nodes[i]] = gaps;
      }
    }
  }

  std::vector<std::vector<Index>> ranks_;  // by goal and structure, then by state
};

}  // namespace cpa::detail
