#pragma once

#include <vector>

#include <cpa/bisim/detail/core/system.hpp>
#include <cpa/graph/shortest_paths.hpp>

namespace cpa::detail {

/// Two things that every answer must manage, each on its own far quicker to decide than the LP for
/// all. Where one is managed only just, as is common, only the choices that are best for it remain.
template <Scalar Number>
struct SearchBounds {
  const System<Number>& system;
  const ChoiceGraph& graph;  // the defender is its node 0
  const Adjacency& predecessors;
  Monitor& monitor;

  [[nodiscard]] ShortestPaths<Number> cheapest_ways(const Flags& goal, const Flags& usable) const {
    const auto cost_of = [this](ChoiceId c) { return system.cost(graph.transition(c), 0); };
    return {graph, predecessors, goal, usable, system.values, cost_of, monitor};
  }

  /// Whether the goal is surely reached within a cost. The choices must be its almost-sure region.
  bool keep_affordable(const Flags& goal, const Number& allowed, Flags& usable) const {
    const ShortestPaths<Number> least = cheapest_ways(goal, usable);
    if (same(least.cost[0], allowed)) least.keep_optimal(usable);
    return !below(allowed, least.cost[0]);
  }

  /// Whether the goal is reached with at least some probability.
  bool keep_likely(const Flags& goal, const Number& needed, Flags& usable) const {
    const Components order = graph.components(usable);
    const auto price = [&](ChoiceId choice) { return Number(usable[choice] != 0 ? 0 : 1); };
    PolicyIteration<Number> chance(graph, predecessors, order, system.values, price, monitor);
    typename PolicyIteration<Number>::Rewards rewards;
    for (const NodeId node : positions_set(goal)) rewards.emplace_back(node, Number(1));
    chance.stop_optimally(rewards);
    if (!same(chance.value(0), needed)) return needed < chance.value(0);
    for (const ChoiceId choice : positions_set(usable)) {
      Number mean(0);
      for (const auto& [next, p] : graph.successors(choice)) {
        mean += system.values[p] * chance.value(next);
      }
      if (below(mean, chance.value(graph.source(choice)))) usable[choice] = 0;
    }
    return true;
  }
};

}  // namespace cpa::detail
