#pragma once

#include <utility>
#include <vector>

#include <cpa/graph/choice_graph.hpp>

namespace cpa::detail {

/// By node: the most steps that a scheduler can take if chance always goes against it, or
/// `no_index` if there is no end to them. Loops of one step do not count.
///
/// Every choice has a lower successor. So no scheduler is sure to stop among nodes that are all
/// higher than where it starts, however many cycles lead back to them.
inline std::vector<Index> heights(const ChoiceGraph& graph, const Adjacency& predecessors) {
  std::vector<Index> height(graph.node_count(), no_index);
  std::vector<Index> open(graph.node_count());  // the choices without a known lower successor
  std::vector<NodeId> lowest;
  for (const NodeId node : graph.nodes()) {
    for (const ChoiceId choice : graph.choices(node)) {
      if (graph.successors(choice).size() > 1 || graph.successors(choice)[0].node != node) {
        ++open[node];
      }
    }
    if (open[node] > 0) continue;
    height[node] = 0;
    lowest.push_back(node);
  }
  Flags descends(graph.choice_count());
  breadth_first(graph.node_count(), lowest, [&](NodeId node, const auto& visit) {
    for (const ChoiceId choice : predecessors[node]) {
      const NodeId source = graph.source(choice);
      if (source == node || std::exchange(descends[choice], 1) != 0 || --open[source] > 0) continue;
      height[source] = height[node] + 1;
      visit(source);
    }
  });
  return height;
}

}  // namespace cpa::detail
