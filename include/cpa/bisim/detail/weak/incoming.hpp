#pragma once

#include <vector>

#include <cpa/graph/choice_graph.hpp>
#include <cpa/model/detail/transition_table.hpp>

namespace cpa::detail {

/// A system's internal steps as a graph, and all its transitions seen backwards.
struct Incoming {
  explicit Incoming(const TransitionTable& table)
      : graph(table, [&](StateId, TransitionId step) { return table.action[step] == tau; }),
        internal(graph.predecessors()),
        visible(table.state_count(),
                [&](auto add) {
                  for (const TransitionId step : ids_below(table.transition_count())) {
                    if (table.action[step] == tau) continue;
                    for (const StoredBranch branch : table.branches(step)) add(branch.target, step);
                  }
                }),
        order(graph.components(Flags(graph.choice_count(), 1))) {
    source.reserve(table.transition_count());
    for (const StateId state : table.states()) {
      source.resize(table.first_transition[state + 1], state);
    }
  }

  /// Calls `visit(transition)` for each that may lead to the state.
  template <class Visit>
  void for_each(StateId state, const Visit& visit) const {
    for (const ChoiceId choice : internal[state]) visit(graph.transition(choice));
    for (const TransitionId transition : visible[state]) visit(transition);
  }

  ChoiceGraph graph;
  Adjacency internal;           // by state: the graph's choices into it
  Adjacency visible;            // by state: the other transitions into it
  Components order;             // of the graph
  std::vector<StateId> source;  // by transition
};

}  // namespace cpa::detail
