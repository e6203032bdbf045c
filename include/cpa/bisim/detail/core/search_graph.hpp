#pragma once

#include <array>
#include <cstddef>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/challenge.hpp>
#include <cpa/bisim/options.hpp>
#include <cpa/graph/almost_sure.hpp>
#include <cpa/support/monitor.hpp>

namespace cpa::detail {

/// The part of a defender's phase graph that a search has seen. It grows in stages that triple in
/// size, so all together cost little more than the last.
template <Scalar Number>
class SearchGraph {
 public:
  static constexpr NodeId source = 0;

  SearchGraph(const System<Number>& system, Step step, Monitor& monitor)
      : graph(system.table.state_count()), system_(system), step_(step), monitor_(monitor) {}

  /// It refers to the challenge and its matches.
  void restart(StateId defender, const Challenge<Number>& challenge, const Matches& matches) {
    challenge_ = &challenge;
    matches_ = &matches;
    graph.restart({challenge.action, step_ == Step::weak});
    can_stop.clear();
    frontier_.assign(1, graph.add_start(defender));
  }

  /// Expands the frontier, and goes on breadth first until the stage is full.
  template <class Allowed>
  void grow(const Allowed& is_allowed) {
    const Index size = can_stop.empty() ? first_stage : growth * graph.node_count();
    std::vector<NodeId>& open = frontier_;
    const std::size_t due = open.size();
    for (std::size_t next = 0; next < open.size(); ++next) {
      const Index known = graph.node_count();
      if (next >= due && step_ == Step::weak && known >= size) break;
      const bool after = graph.is_after(open[next]);
      graph.expand(
          open[next], system_.table, [&](TransitionId step) { return system_.table.action[step]; },
          [&](TransitionId step) { return is_allowed(step) && !meets_dead_end(step, after); });
      for (const NodeId added : IdRange<>(known, graph.node_count())) open.push_back(added);
    }
    for (const NodeId node : IdRange<>(size_of(can_stop), graph.node_count())) {
      monitor_.spend(challenge_->targets.size());
      bool stops = false;
      for (const auto& wanted : challenge_->targets) stops |= stops_for(wanted, node);
      can_stop.push_back(stops ? 1 : 0);
    }
    predecessors = graph.predecessors();
    monitor_.spend(100 + Work{10} * (graph.node_count() + graph.choice_count()));
  }

  /// The nodes that these choices reach and that are not expanded. The next stage starts there.
  const std::vector<NodeId>& frontier_of(const Flags& choices) {
    frontier_ = graph.reachable({source}, [&](ChoiceId choice) { return choices[choice]; });
    std::erase_if(frontier_, [&](NodeId node) { return graph.is_expanded(node); });
    return frontier_;
  }

  [[nodiscard]] bool stops_for(const typename Challenge<Number>::Target& wanted,
                               NodeId node) const {
    return graph.is_after(node) && !wanted.inner && (*matches_)(wanted.target, graph.state(node));
  }

  [[nodiscard]] Flags with_frontier(Flags nodes) const {
    for (const NodeId node : graph.nodes()) {
      if (!graph.is_expanded(node)) nodes[node] = 1;
    }
    return nodes;
  }

  [[nodiscard]] AlmostSure<> surely_reaching(const Flags& goal) const {
    return almost_surely_reaching(graph, predecessors, goal, Flags(graph.choice_count(), 1));
  }

  /// The network of the usable choices of the first `size` nodes. In an optimistic one, the other
  /// nodes and the frontier match anything.
  [[nodiscard]] Network<Number> network(const Flags& usable, Index size, bool optimistic) const {
    const std::array<Branch<Number>, 1> start{{{graph.state(source), Number(1)}}};
    NetworkBuilder<Number> builder(system_, graph, start, [&](ChoiceId choice) {
      return usable[choice] != 0 && graph.source(choice) < size;
    });
    std::vector<Index> lifting;
    lifting.reserve(challenge_->targets.size());
    for (const auto& wanted : challenge_->targets) {
      lifting.push_back(builder.add_target_at(wanted.target, wanted.probability, [&](NodeId node) {
        if (optimistic && (node >= size || !graph.is_expanded(node))) return !wanted.inner;
        return can_stop[node] != 0 && stops_for(wanted, node);
      }));
    }
    for (const auto& move : challenge_->moves) {
      builder.add_transition(lifting[move.from], move.transition);
      for (const auto& [to, p] : move.to) builder.add_branch(lifting[to], p);
    }
    return std::move(builder).finish();
  }

  PhaseGraph graph;
  Adjacency predecessors;
  Flags can_stop;  // by node

 private:
  static constexpr Index first_stage = 8;
  static constexpr Index growth = 3;

  [[nodiscard]] bool meets_dead_end(TransitionId transition, bool after) const {
    if (!challenge_->is_dead_end || (!after && system_.table.action[transition] == tau))
      return false;
    for (const StoredBranch branch : system_.table.branches(transition)) {
      if (challenge_->is_dead_end(branch.target)) return true;
    }
    return false;
  }

  const System<Number>& system_;
  Step step_;
  Monitor& monitor_;
  const Challenge<Number>* challenge_ = nullptr;
  const Matches* matches_ = nullptr;
  std::vector<NodeId> frontier_;
};

}  // namespace cpa::detail
