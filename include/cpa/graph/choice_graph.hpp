#pragma once

#include <span>
#include <vector>

#include <cpa/graph/components.hpp>
#include <cpa/number/detail/value_pool.hpp>

namespace cpa::detail {

using NodeId = Index;
using ChoiceId = Index;

/// The graph of an MDP: a node has choices, and a choice has successors. Probabilities are ids in
/// the caller's pool, and each choice remembers the transition that it stands for.
class ChoiceGraph {
 public:
  struct Successor {
    NodeId node;
    ValueId probability;
  };

  explicit ChoiceGraph(Index node_count = 0) : nodes_(node_count) {}

  /// The transitions of a table that `keep(source, transition)` accepts. Nodes are its states.
  template <class Table, class Keep>
  ChoiceGraph(const Table& table, const Keep& keep) : nodes_(table.state_count()) {
    for (const NodeId state : table.states()) {
      for (const Index transition : table.transitions(state)) {
        if (!keep(state, transition)) continue;
        add_choice(state, transition);
        for (const auto& [target, p] : table.branches(transition)) add_successor(target, p);
      }
    }
  }

  NodeId add_node() {
    nodes_.emplace_back();
    return node_count() - 1;
  }
  /// A node's choices must be added in one run, each followed by its successors.
  void add_choice(NodeId source, Index transition) {
    if (nodes_[source].end == 0) nodes_[source].begin = choice_count();
    choices_.push_back({source, transition, size_of(successors_), size_of(successors_)});
    nodes_[source].end = choice_count();
  }
  void add_successor(NodeId node, ValueId probability) {
    successors_.push_back({node, probability});
    ++choices_.back().end;
  }
  /// Makes a choice lead to one node for certain.
  void redirect(ChoiceId choice, NodeId node) {
    successors_[choices_[choice].begin] = {node, one_value};
    choices_[choice].end = choices_[choice].begin + 1;
  }
  void clear() {
    nodes_.clear();
    choices_.clear();
    successors_.clear();
  }

  [[nodiscard]] Index node_count() const { return size_of(nodes_); }
  [[nodiscard]] Index choice_count() const { return size_of(choices_); }
  [[nodiscard]] IdRange<> nodes() const { return {0, node_count()}; }
  [[nodiscard]] IdRange<> choices() const { return {0, choice_count()}; }
  [[nodiscard]] IdRange<> choices(NodeId node) const {
    return {nodes_[node].begin, nodes_[node].end};
  }
  [[nodiscard]] NodeId source(ChoiceId choice) const { return choices_[choice].source; }
  [[nodiscard]] Index transition(ChoiceId choice) const { return choices_[choice].transition; }
  [[nodiscard]] std::span<const Successor> successors(ChoiceId choice) const {
    return {successors_.data() + choices_[choice].begin, successors_.data() + choices_[choice].end};
  }

  /// By node: the choices that may lead to it.
  [[nodiscard]] Adjacency predecessors() const {
    return {node_count(), [&](auto add) {
              for (const ChoiceId choice : choices()) {
                for (const Successor next : successors(choice)) add(next.node, choice);
              }
            }};
  }

  /// The strongly connected components of the `usable` choices.
  [[nodiscard]] Components components(const Flags& usable) const {
    return strongly_connected(Adjacency(node_count(), [&](auto add) {
      for (const ChoiceId choice : choices()) {
        if (usable[choice] == 0) continue;
        for (const Successor next : successors(choice)) add(source(choice), next.node);
      }
    }));
  }

  /// The nodes that `sources` reach over the choices that `follow` accepts, nearest first.
  template <class Follow>
  [[nodiscard]] std::vector<NodeId> reachable(const std::vector<NodeId>& sources,
                                              const Follow& follow) const {
    return breadth_first(node_count(), sources, [&](NodeId node, const auto& visit) {
      for (const ChoiceId choice : choices(node)) {
        if (!follow(choice)) continue;
        for (const Successor next : successors(choice)) visit(next.node);
      }
    });
  }

 private:
  struct Node {
    ChoiceId begin = 0;
    ChoiceId end = 0;
  };
  struct Choice {
    NodeId source;
    Index transition;
    Index begin;
    Index end;
  };

  std::vector<Node> nodes_;
  std::vector<Choice> choices_;
  std::vector<Successor> successors_;
};

}  // namespace cpa::detail
