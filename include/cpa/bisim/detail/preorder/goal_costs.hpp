#pragma once

#include <algorithm>
#include <cstddef>
#include <set>
#include <vector>

#include <cpa/bisim/detail/core/system.hpp>
#include <cpa/graph/shortest_paths.hpp>

namespace cpa::detail {

/// The least expected costs of getting to a few goals almost surely, each a set of labels or a
/// visible action. A state that answers another stepwise pays no more for any of them. So they rule
/// out at once what a game would find only after trying every pair of a large block.
class GoalCosts {
 public:
  template <Scalar Number>
  GoalCosts(const System<Number>& system, Monitor& monitor) {
    const std::set<Index> labels(system.labels.begin(), system.labels.end());
    if (labels.size() > 1) {
      for (const Index label : first_few(labels)) add(system, label, no_index, monitor);
    }
    std::set<ActionId> actions(system.table.action.begin(), system.table.action.end());
    actions.erase(tau);
    for (const ActionId action : first_few(actions)) add(system, no_index, action, monitor);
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

  /// The goal is to stop in a state with these labels, or to take that action.
  template <Scalar Number>
  void add(const System<Number>& system, Index label, ActionId action, Monitor& monitor) {
    const TransitionTable& table = system.table;
    ChoiceGraph graph(table, [&](StateId, TransitionId) { return true; });
    Flags goal;
    for (const Index own : system.labels) goal.push_back(own == label ? 1 : 0);
    goal.push_back(1);
    const NodeId acted = graph.add_node();
    for (const ChoiceId choice : graph.choices()) {
      if (table.action[choice] == action) graph.redirect(choice, acted);
    }
    const Adjacency predecessors = graph.predecessors();
    const auto region =
        almost_surely_reaching(graph, predecessors, goal, Flags(graph.choice_count(), 1));
    std::vector<NodeId> nodes = positions_set(region.nodes);
    for (const Index structure : ids_below(system.structure_count())) {
      const auto cost_of = [&](ChoiceId choice) { return system.cost(choice, structure); };
      const auto cost = ShortestPaths<Number>(graph, predecessors, goal, region.choices,
                                              system.values, cost_of, monitor)
                            .cost;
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
