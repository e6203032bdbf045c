#pragma once

#include <algorithm>
#include <iterator>
#include <span>
#include <utility>
#include <vector>

#include <cpa/graph/choice_graph.hpp>

namespace cpa::detail {

/// Finds the maximal end components (Baier and Katoen, algorithm 47): it drops every choice that
/// may leave its strongly connected component, and looks again at the components that lost one.
///
/// The textbook goes over the whole graph in each round. Here a component is dealt with as soon as
/// Tarjan's search completes it, and the next search starts where the last choice was lost, so a
/// long row of small components comes apart in linear time.
class EndComponentSearch {
 public:
  EndComponentSearch(const ChoiceGraph& graph, Flags usable)
      : graph_(graph), predecessors_(graph.predecessors()), usable_(std::move(usable)) {
    nodes_.resize(graph.node_count());
    found_.of.assign(graph.node_count(), no_index);
    for (const ChoiceId choice : graph.choices()) {
      const auto next = graph.successors(choice);
      if (next.size() == 1 && next[0].node == graph.source(choice)) usable_[choice] = 0;
      if (usable_[choice] != 0) ++nodes_[graph.source(choice)].choices;
    }
  }

  Components run() && {
    for (const NodeId node : graph_.nodes()) {
      if (nodes_[node].choices == 0) close_ways_into(node);
    }
    for (const NodeId node : graph_.nodes()) {
      for (roots_.push_back(node); !roots_.empty();) {
        const NodeId root = roots_.back();
        roots_.pop_back();
        if (found_.of[root] == no_index) search_from(root);
      }
    }
    return std::move(found_);
  }

 private:
  struct Node {
    Index choices = 0;       // that are still usable
    Index depth = no_index;  // its position in `unassigned_`
    bool has_lost = false;   // a choice, since the search entered it
  };
  struct Frame {
    NodeId node;
    Index low;
    Index choice = 0;
    Index successor = 0;
  };

  void enter(NodeId node) {
    nodes_[node].depth = size_of(unassigned_);
    nodes_[node].has_lost = false;
    unassigned_.push_back(node);
    path_.push_back({node, nodes_[node].depth});
  }

  /// `no_index` after the last.
  NodeId next_successor(Frame& frame) const {
    for (const auto choices = graph_.choices(frame.node); frame.choice < choices.size();) {
      const auto next = graph_.successors(choices[frame.choice]);
      if (usable_[choices[frame.choice]] != 0 && frame.successor < next.size()) {
        return next[frame.successor++].node;
      }
      ++frame.choice;
      frame.successor = 0;
    }
    return no_index;
  }

  void search_from(NodeId root) {
    for (enter(root); !path_.empty();) {
      Frame& top = path_.back();
      if (const NodeId next = next_successor(top); next == no_index) {
        const Frame done = top;
        path_.pop_back();
        if (done.low == nodes_[done.node].depth) {
          complete(done.low);
        } else {
          path_.back().low = std::min(path_.back().low, done.low);
        }
      } else if (nodes_[next].depth == no_index) {
        enter(next);
      } else {
        top.low = std::min(top.low, nodes_[next].depth);
      }
    }
  }

  /// The component is the unassigned nodes from `first` on. No usable choice leaves it.
  void complete(Index first) {
    const auto members = std::span(unassigned_).subspan(first);
    const auto has_lost = [&](NodeId node) { return nodes_[node].has_lost; };
    const bool is_whole =
        members.size() == 1 || std::none_of(members.begin(), members.end(), has_lost);
    for (const NodeId node : members) {
      if (is_whole) found_.of[node] = found_.count;
      if (!is_whole) roots_.push_back(node);
    }
    if (is_whole) ++found_.count;
    if (!is_whole)
      std::copy_if(members.begin(), members.end(), std::back_inserter(roots_), has_lost);
    for (const NodeId node : members) {
      for (const ChoiceId choice : predecessors_[node]) {
        const Index depth = nodes_[graph_.source(choice)].depth;
        if ((depth == no_index || depth < first) && drop(choice)) {
          close_ways_into(graph_.source(choice));
        }
      }
    }
    for (const NodeId node : members) nodes_[node].depth = no_index;
    unassigned_.resize(first);
  }

  /// Says whether that was the last choice of its source.
  bool drop(ChoiceId choice) {
    if (std::exchange(usable_[choice], 0) == 0) return false;
    Node& source = nodes_[graph_.source(choice)];
    source.has_lost = true;
    roots_.push_back(graph_.source(choice));
    return --source.choices == 0;
  }

  /// No end component has a choice that risks a node without any.
  void close_ways_into(NodeId dead_end) {
    for (dead_ends_.push_back(dead_end); !dead_ends_.empty();) {
      const NodeId node = dead_ends_.back();
      dead_ends_.pop_back();
      for (const ChoiceId choice : predecessors_[node]) {
        if (drop(choice)) dead_ends_.push_back(graph_.source(choice));
      }
    }
  }

  const ChoiceGraph& graph_;
  Adjacency predecessors_;
  Flags usable_;
  std::vector<Node> nodes_;
  std::vector<Frame> path_;
  std::vector<NodeId> unassigned_;
  std::vector<NodeId> roots_;
  std::vector<NodeId> dead_ends_;
  Components found_;
};

/// The maximal end components of the `usable` choices, and a component of its own for every other
/// node. Within one, nodes reach each other almost surely. Only `of` and `count` are filled in.
inline Components end_components(const ChoiceGraph& graph, Flags usable) {
  return EndComponentSearch(graph, std::move(usable)).run();
}

inline Components end_components(const ChoiceGraph& graph) {
  return end_components(graph, Flags(graph.choice_count(), 1));
}

}  // namespace cpa::detail
