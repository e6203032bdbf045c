#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/markov_chain.hpp>
#include <cpa/bisim/detail/step_graph.hpp>
#include <cpa/lp/detail/context.hpp>

// Reaching a goal in a step graph: almost surely, and at the least expected cost.

namespace cpa::detail {

/// The nodes from which some scheduler reaches a goal with probability 1.
struct SureRegion {
  std::vector<bool> has_node;
  std::vector<bool> has_arc;  // those that stay inside
  std::vector<NodeId> order;  // the nodes, goals first
  std::vector<ArcId> policy;  // by node: an arc with a head earlier in that order; none at a goal
};

/// `usable` says by arc which ones the scheduler may take; if it is empty, all.
template <Scalar Number>
SureRegion sure_region(const StepGraph<Number>& graph, const Adjacency& incoming,
                       const std::vector<bool>& goal, std::vector<bool> usable = {}) {
  const auto nodes = ids_below(graph.node_count());
  usable.resize(graph.arc_count(), true);
  SureRegion region{std::vector<bool>(nodes.size(), true), std::move(usable), {}, {}};
  std::vector<Index> arcs_left(nodes.size());
  for (const ArcId arc : ids_below(graph.arc_count())) {
    if (region.has_arc[arc]) ++arcs_left[graph.arc(arc).tail];
  }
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

template <Scalar Number>
Number cost_through(const StepGraph<Number>& graph, ArcId arc, const std::vector<Number>& cost,
                    Index structure = 0) {
  Number total = graph.system().cost(graph.arc(arc).transition, structure);
  graph.for_heads(arc, [&](NodeId head, const Number& p) { total += p * cost[head]; });
  return total;
}

/// By node of the region: the least expected cost to a goal, in one structure. Leaves a
/// policy in `region` that attains it. Policy iteration switches only for a strict gain, so the
/// policy never comes to rest on a free cycle.
template <Scalar Number>
std::vector<Number> least_costs(const StepGraph<Number>& graph, SureRegion& region,
                                Monitor& monitor, Index structure = 0) {
  while (true) {
    std::vector<SparseVector<Number>> chain(graph.node_count());
    std::vector<Number> cost(graph.node_count(), Number(0));
    for (const NodeId node : region.order) {
      const ArcId arc = region.policy[node];
      if (arc == no_index) continue;
      cost[node] = graph.system().cost(graph.arc(arc).transition, structure);
      graph.for_heads(arc, [&](NodeId head, const Number& p) { chain[node].push_back({head, p}); });
    }
    cost = expected_total(chain, std::move(cost));

    bool improved = false;
    for (const NodeId node : region.order) {
      monitor.tick();
      if (region.policy[node] == no_index) continue;
      for (const ArcId arc : graph.arcs(node)) {
        if (!region.has_arc[arc] || arc == region.policy[node]) continue;
        Number through = cost_through(graph, arc, cost, structure);
        if (!below(through, cost[node])) continue;
        cost[node] = std::move(through);
        region.policy[node] = arc;
        improved = true;
      }
    }
    if (!improved) return cost;
  }
}

/// Leaves in the region only the arcs of cheapest ways, given the least costs.
template <Scalar Number>
void keep_cheapest_arcs(const StepGraph<Number>& graph, const std::vector<Number>& least,
                        SureRegion& region) {
  for (const ArcId arc : ids_below(graph.arc_count())) {
    region.has_arc[arc] =
        region.has_arc[arc] && same(cost_through(graph, arc, least), least[graph.arc(arc).tail]);
  }
}

}  // namespace cpa::detail
