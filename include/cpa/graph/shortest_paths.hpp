#pragma once

#include <functional>
#include <utility>
#include <vector>

#include <cpa/graph/almost_sure.hpp>
#include <cpa/graph/policy_iteration.hpp>

namespace cpa::detail {

/// The least expected costs of reaching a goal almost surely: a stochastic shortest path problem.
/// Policy iteration in doubles proposes a policy, so that exact arithmetic on long cycles mostly
/// has just that one to evaluate.
template <Scalar Number>
class ShortestPaths {
 public:
  using CostOf = std::function<Number(ChoiceId)>;

  /// `usable` holds the choices of the goal's almost-sure region. Nodes outside that get cost 0.
  ShortestPaths(const ChoiceGraph& graph, const Adjacency& predecessors, const Flags& goal,
                const Flags& usable, const ValuePool<Number>& values, CostOf cost_of,
                Monitor& monitor)
      : policy(attractor(graph, predecessors, goal, usable)),
        graph_(graph),
        values_(values),
        cost_of_(std::move(cost_of)) {
    constexpr Index long_cycles = 16;
    const Components order = graph.components(usable);
    if (order.count + long_cycles < graph.node_count()) {
      const Rounded rounded{values};
      const auto price = [&](ChoiceId choice) { return convert<double>(cost_of_(choice)); };
      PolicyIteration<double, Rounded> quick(graph, predecessors, order, rounded, price, monitor);
      monitor.within(Work{4000} * graph.choice_count(), [&] { quick.improve(policy, usable); });
      // Rounding may have closed a cycle, and what relies on that keeps its first choice.
      Flags proposed(usable.size());
      for (const ChoiceId choice : quick.policy()) {
        if (choice != no_index) proposed[choice] = 1;
      }
      const std::vector<ChoiceId> proper = attractor(graph, predecessors, goal, proposed);
      for (const NodeId node : graph.nodes()) {
        if (proper[node] != no_index) policy[node] = proper[node];
      }
    }
    PolicyIteration<Number> exact(graph, predecessors, order, values, cost_of_, monitor);
    exact.improve(std::move(policy), usable);
    policy = exact.policy();
    for (const NodeId node : graph.nodes()) cost.push_back(-exact.value(node));
  }

  /// Clears the choices that are on no cheapest way.
  void keep_optimal(Flags& choices) const {
    for (const ChoiceId choice : graph_.choices()) {
      if (choices[choice] == 0 || policy[graph_.source(choice)] == choice) continue;
      Number total = cost_of_(choice);
      for (const auto& [next, p] : graph_.successors(choice)) total += values_[p] * cost[next];
      if (!same(total, cost[graph_.source(choice)])) choices[choice] = 0;
    }
  }

  std::vector<Number> cost;      // by node
  std::vector<ChoiceId> policy;  // by node; it attains those costs

 private:
  struct Rounded {
    const ValuePool<Number>& values;
    double operator[](ValueId id) const { return convert<double>(values[id]); }
  };

  const ChoiceGraph& graph_;
  const ValuePool<Number>& values_;
  CostOf cost_of_;
};

}  // namespace cpa::detail
