#pragma once

#include <cstddef>
#include <vector>

#include <cpa/graph/choice_graph.hpp>

namespace cpa::detail {

/// What an answer may do: take `action` once, and if it is weak, internal steps before and after.
/// The internal action is 0. A weak answer to that need take no step, so it starts "after".
struct Trace {
  Index action = 0;
  bool weak = true;

  [[nodiscard]] bool starts_after() const { return weak && action == 0; }
  [[nodiscard]] bool allows(Index taken, bool after) const {
    return (weak && taken == 0) || (!after && taken == action);
  }
};

/// A model's states in two copies, before and after the action of a trace, as far as they have
/// been explored. The schedulers of this graph that stop after the action are the answers.
class PhaseGraph : public ChoiceGraph {
 public:
  explicit PhaseGraph(Index state_count) : node_of_(2 * std::size_t{state_count}, no_index) {}

  /// Takes time for the nodes that were there, not for the model.
  void restart(Trace trace) {
    for (const Copy& copy : copies_) node_of(copy.state, copy.after) = no_index;
    copies_.clear();
    clear();
    trace_ = trace;
  }

  NodeId add_start(Index state) { return reach(state, trace_.starts_after()); }

  /// Adds the node's transitions that the trace allows and `usable` accepts.
  template <class Table, class ActionOf, class Usable>
  void expand(NodeId node, const Table& table, const ActionOf& action_of, const Usable& usable) {
    const Copy from = copies_[node];
    copies_[node].expanded = true;
    for (const Index transition : table.transitions(from.state)) {
      const Index action = action_of(transition);
      if (!trace_.allows(action, from.after) || !usable(transition)) continue;
      add_choice(node, transition);
      const bool after = from.after || action == trace_.action;
      for (const auto& [target, p] : table.branches(transition)) {
        add_successor(reach(target, after), p);
      }
    }
  }

  [[nodiscard]] Trace trace() const { return trace_; }
  [[nodiscard]] Index state(NodeId node) const { return copies_[node].state; }
  [[nodiscard]] bool is_after(NodeId node) const { return copies_[node].after; }
  [[nodiscard]] bool is_expanded(NodeId node) const { return copies_[node].expanded; }

 private:
  struct Copy {
    Index state;
    bool after;
    bool expanded = false;
  };

  NodeId& node_of(Index state, bool after) {
    return node_of_[2 * std::size_t{state} + (after ? 1 : 0)];
  }
  NodeId reach(Index state, bool after) {
    NodeId& node = node_of(state, after);
    if (node == no_index) {
      node = add_node();
      copies_.push_back({state, after});
    }
    return node;
  }

  Trace trace_;
  std::vector<NodeId> node_of_;
  std::vector<Copy> copies_;  // by node
};

}  // namespace cpa::detail
