#pragma once

#include <concepts>
#include <cstddef>
#include <utility>
#include <vector>

#include <cpa/graph/choice_graph.hpp>

// Almost-sure reachability: Pr^max(◊ goal) = 1 in Baier and Katoen, Principles of Model Checking,
// section 10.6.1. A round finds the nodes with a path to the goal, and drops the others with every
// choice that risks them. Rounds are linear, and rarely more than a few are needed.

namespace cpa::detail {

/// Each bit of `Lanes` is a question of its own. With `Flags` there is one.
template <std::unsigned_integral Lanes = std::uint8_t>
struct AlmostSure {
  std::vector<Lanes> nodes;    // those from which some scheduler reaches the goal almost surely
  std::vector<Lanes> choices;  // the usable ones that stay among them
  std::size_t work = 0;
};

template <std::unsigned_integral Lanes>
AlmostSure<Lanes> almost_surely_reaching(const ChoiceGraph& graph, const Adjacency& predecessors,
                                         const std::vector<Lanes>& goal,
                                         std::vector<Lanes> usable) {
  Lanes asked = 0;
  for (const Lanes lanes : goal) asked |= lanes;
  for (Lanes& lanes : usable) lanes &= asked;
  AlmostSure<Lanes> region{std::vector<Lanes>(goal.size(), asked), std::move(usable)};
  Worklist open(graph.node_count());
  while (true) {
    std::vector<Lanes> has_path = goal;
    for (const NodeId node : graph.nodes()) {
      if (goal[node] != 0) open.push(node);
    }
    while (!open.empty()) {
      const NodeId node = open.pop();
      region.work += predecessors[node].size();
      for (const ChoiceId choice : predecessors[node]) {
        Lanes& known = has_path[graph.source(choice)];
        const Lanes found = known | (region.choices[choice] & has_path[node]);
        if (std::exchange(known, found) != found) open.push(graph.source(choice));
      }
    }
    for (const NodeId node : graph.nodes()) {
      if (has_path[node] != region.nodes[node]) open.push(node);
    }
    if (open.empty()) return region;
    while (!open.empty()) {
      const NodeId node = open.pop();
      Lanes kept = goal[node];
      for (const ChoiceId choice : graph.choices(node)) kept |= region.choices[choice];
      kept &= has_path[node];
      if (std::exchange(region.nodes[node], kept) == kept) continue;
      for (const ChoiceId choice : predecessors[node]) {
        const Lanes safe = region.choices[choice] & kept;
        if (std::exchange(region.choices[choice], safe) != safe) open.push(graph.source(choice));
      }
    }
  }
}

/// By node: a usable choice that may lead nearer to the goal; none at a goal or without a path.
/// Over the choices of an almost-sure region, this is a proper policy: it ends in the goal.
inline std::vector<ChoiceId> attractor(const ChoiceGraph& graph, const Adjacency& predecessors,
                                       const Flags& goal, const Flags& usable) {
  std::vector<ChoiceId> policy(goal.size(), no_index);
  breadth_first(graph.node_count(), positions_set(goal), [&](NodeId node, const auto& visit) {
    for (const ChoiceId choice : predecessors[node]) {
      if (usable[choice] != 0 && visit(graph.source(choice))) policy[graph.source(choice)] = choice;
    }
  });
  return policy;
}

}  // namespace cpa::detail
