#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/digraph.hpp>
#include <cpa/bisim/detail/system.hpp>

namespace cpa::detail {

using NodeId = Index;
using ArcId = Index;

/// The part of a system that a search has seen. A node is a state before or after the visible
/// action, and an arc is a transition. It is the paper's network with the balancing constraints
/// solved, which leaves one variable for each arc.
template <Scalar Number>
class StepGraph {
 public:
  struct Node {
    StateId state;
    bool after;
    bool expanded = false;
    ArcId first_arc = 0;
    ArcId last_arc = 0;
  };
  struct Arc {
    NodeId tail;
    TransitionId transition;
    Index first_head;
  };

  explicit StepGraph(const System<Number>& system)
      : system_(system), node_of_(2 * std::size_t{system.table.state_count()}, no_index) {}

  /// Takes time for the nodes that were there, not for the system.
  void clear() {
    for (const Node& node : nodes_) node_of_[slot(node.state, node.after)] = no_index;
    nodes_.clear();
    arcs_.clear();
    heads_.clear();
  }

  NodeId add_node(StateId state, bool after) {
    NodeId& node = node_of_[slot(state, after)];
    if (node == no_index) {
      node = size_of(nodes_);
      nodes_.push_back({state, after});
    }
    return node;
  }

  /// Adds an arc for each transition of the node that `usable` accepts. With `acts`, or from a
  /// node after the action, it leads to nodes after the action.
  template <class Usable, class Acts>
  void expand(NodeId node, const Usable& usable, const Acts& acts) {
    const Node from = nodes_[node];
    const ArcId first = size_of(arcs_);
    for (const TransitionId transition : system_.table.transitions(from.state)) {
      if (!usable(transition)) continue;
      arcs_.push_back({node, transition, size_of(heads_)});
      const bool after = from.after || acts(transition);
      for (const StoredBranch branch : system_.table.branches(transition)) {
        heads_.push_back(add_node(branch.target, after));
      }
    }
    nodes_[node] = {from.state, from.after, true, first, size_of(arcs_)};
  }

  [[nodiscard]] const System<Number>& system() const { return system_; }
  [[nodiscard]] Index node_count() const { return size_of(nodes_); }
  [[nodiscard]] Index arc_count() const { return size_of(arcs_); }
  [[nodiscard]] const Node& node(NodeId node) const { return nodes_[node]; }
  [[nodiscard]] const Arc& arc(ArcId arc) const { return arcs_[arc]; }
  [[nodiscard]] IdRange<> arcs(NodeId node) const {
    return {nodes_[node].first_arc, nodes_[node].last_arc};
  }
  /// In the order of the transition's branches.
  [[nodiscard]] std::span<const NodeId> heads(ArcId arc) const {
    const Index last = arc + 1 < arcs_.size() ? arcs_[arc + 1].first_head : size_of(heads_);
    return {heads_.data() + arcs_[arc].first_head, heads_.data() + last};
  }
  /// Calls `visit(head, probability)`.
  template <class Visit>
  void for_heads(ArcId arc, const Visit& visit) const {
    const NodeId* head = heads(arc).data();
    for (const StoredBranch branch : system_.table.branches(arcs_[arc].transition)) {
      visit(*head++, system_.probability(branch));
    }
  }

  /// By node: the arcs that may lead to it.
  [[nodiscard]] Adjacency incoming() const {
    return {node_count(), [&](auto add) {
              for (const ArcId id : ids_below(arcs_.size())) {
                for (const NodeId head : heads(id)) add(head, id);
              }
            }};
  }

  /// The nodes that `source` reaches over the arcs that `follow` accepts, nearest first.
  template <class Follow>
  [[nodiscard]] std::vector<NodeId> reached(NodeId source, const Follow& follow) const {
    std::vector<NodeId> order{source};
    std::vector<bool> seen(nodes_.size());
    seen[source] = true;
    for (std::size_t next = 0; next < order.size(); ++next) {
      for (const ArcId id : arcs(order[next])) {
        if (!follow(id)) continue;
        for (const NodeId head : heads(id)) {
          if (!seen[head]) order.push_back(head);
          seen[head] = true;
        }
      }
    }
    return order;
  }

 private:
  static std::size_t slot(StateId state, bool after) {
    return 2 * std::size_t{state} + (after ? 1 : 0);
  }

  const System<Number>& system_;
  std::vector<NodeId> node_of_;
  std::vector<Node> nodes_;
  std::vector<Arc> arcs_;
  std::vector<NodeId> heads_;
};

}  // namespace cpa::detail
