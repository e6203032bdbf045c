#pragma once

#include <set>
#include <vector>

#include <cpa/graph/choice_graph.hpp>

#include "support/random.hpp"

namespace cpa::test {

/// A random MDP with costs and goals.
struct Sample {
  Sample(Random& random, int max_nodes)
      : graph(static_cast<detail::Index>(random.between(1, max_nodes))) {
    for (const detail::NodeId node : graph.nodes()) {
      goal.push_back(random.one_in(5) ? 1 : 0);
      for (int count = random.between(0, 2) + random.between(0, 1); count > 0; --count) {
        graph.add_choice(node, graph.choice_count());
        cost.emplace_back(random.between(0, 2));
        std::set<detail::NodeId> next;
        for (int more = random.between(1, 3); more > 0; --more)
          next.insert(random.below(graph.node_count()));
        for (const auto to : next) graph.add_successor(to, values.intern({1, next.size()}));
      }
    }
    predecessors = graph.predecessors();
    all.assign(graph.choice_count(), 1);
  }

  [[nodiscard]] Rational mean(detail::ChoiceId choice, const std::vector<Rational>& by_node) const {
    Rational sum;
    for (const auto& [next, p] : graph.successors(choice)) sum += values[p] * by_node[next];
    return sum;
  }

  detail::ChoiceGraph graph;
  detail::ValuePool<Rational> values;
  std::vector<Rational> cost;
  detail::Flags goal;
  detail::Flags all;
  detail::Adjacency predecessors;
};

}  // namespace cpa::test
