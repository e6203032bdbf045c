#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/monitor.hpp>
#include <cpa/bisim/detail/step_graph.hpp>
#include <cpa/lp/detail/sparse_lu.hpp>

// Reaching a goal in a step graph: almost surely, and at the least expected cost.

namespace cpa::detail {

/// The nodes from which some scheduler reaches a goal with probability 1.
struct SureRegion {
  std::vector<bool> has_node;
  std::vector<bool> has_arc;  // those that stay inside
  std::vector<NodeId> order;  // the nodes, goals first
  std::vector<ArcId> policy;  // by node: an arc with a head earlier in that order; none at a goal
};

template <Scalar Number>
SureRegion sure_region(const StepGraph<Number>& graph, const Adjacency& incoming,
                       const std::vector<bool>& goal) {
  const auto nodes = ids_below(graph.node_count());
  SureRegion region{
      std::vector<bool>(nodes.size(), true), std::vector<bool>(graph.arc_count(), true), {}, {}};
  std::vector<Index> arcs_left;
  for (const NodeId node : nodes) arcs_left.push_back(size_of(graph.arcs(node)));
  while (true) {
    region.order.clear();
    region.policy.assign(nodes.size(), no_index);
    for (const NodeId node : nodes) {
      if (goal[node]) region.order.push_back(node);
    }
    for (std::size_t next = 0; next < region.order.size(); ++next) {
      for (const ArcId arc : incoming[region.order[next]]) {
        const NodeId tail = graph.arc(arc).tail;
        if (!region.has_arc[arc] || goal[tail] || region.policy[tail] != no_index) continue;
        region.policy[tail] = arc;
        region.order.push_back(tail);
      }
    }
    std::vector<NodeId> lost;
    for (const NodeId node : nodes) {
      if (region.has_node[node] && !goal[node] && region.policy[node] == no_index)
        lost.push_back(node);
    }
    if (lost.empty()) return region;
    while (!lost.empty()) {
      const NodeId node = lost.back();
      lost.pop_back();
      region.has_node[node] = false;
      for (const ArcId arc : incoming[node]) {
        const NodeId tail = graph.arc(arc).tail;
        if (!region.has_arc[arc]) continue;
        region.has_arc[arc] = false;
        if (--arcs_left[tail] == 0 && !goal[tail]) lost.push_back(tail);
      }
    }
  }
}

/// Solves x = gain + P x, where row i of `chain` holds the entries of P, and P lets every state
/// out.
template <Scalar Number>
std::vector<Number> expected_total(std::vector<SparseVector<Number>> chain,
                                   std::vector<Number> gain) {
  const Index size = size_of(chain);
  for (const Index i : ids_below(size)) {
    SparseVector<Number>& row = chain[i];
    for (auto& entry : row) entry.value = -entry.value;
    const auto loop =
        std::find_if(row.begin(), row.end(), [&](const auto& entry) { return entry.index == i; });
    if (loop == row.end()) {
      row.push_back({i, Number(1)});
    } else {
      loop->value += Number(1);
    }
    std::sort(row.begin(), row.end(),
              [](const auto& a, const auto& b) { return a.index < b.index; });
  }
  return SparseLu<Number>(std::move(chain), size).solve(std::move(gain));
}

template <Scalar Number>
Number cost_through(const StepGraph<Number>& graph, ArcId arc, const std::vector<Number>& cost) {
  Number total = graph.system().cost(graph.arc(arc).transition, 0);
  graph.for_heads(arc, [&](NodeId head, const Number& p) { total += p * cost[head]; });
  return total;
}

/// By node of the region: the least expected cost to a goal, in the first structure. Leaves a
/// policy in `region` that attains it. Policy iteration switches only for a strict gain, so the
/// policy never comes to rest on a free cycle.
template <Scalar Number>
std::vector<Number> least_costs(const StepGraph<Number>& graph, SureRegion& region,
                                Monitor& monitor) {
  while (true) {
    std::vector<SparseVector<Number>> chain(graph.node_count());
    std::vector<Number> cost(graph.node_count(), Number(0));
    for (const NodeId node : region.order) {
      const ArcId arc = region.policy[node];
      if (arc == no_index) continue;
      cost[node] = graph.system().cost(graph.arc(arc).transition, 0);
      graph.for_heads(arc, [&](NodeId head, const Number& p) { chain[node].push_back({head, p}); });
    }
    cost = expected_total(std::move(chain), std::move(cost));

    bool improved = false;
    for (const NodeId node : region.order) {
      monitor.tick();
      if (region.policy[node] == no_index) continue;
      for (const ArcId arc : graph.arcs(node)) {
        if (!region.has_arc[arc] || arc == region.policy[node]) continue;
        Number through = cost_through(graph, arc, cost);
        if (!below(through, cost[node])) continue;
        cost[node] = std::move(through);
        region.policy[node] = arc;
        improved = true;
      }
    }
    if (!improved) return cost;
  }
}

}  // namespace cpa::detail
