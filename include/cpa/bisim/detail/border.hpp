#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/answer_lp.hpp>
#include <cpa/bisim/detail/shortest_paths.hpp>
#include <cpa/model/partition.hpp>

namespace cpa::detail {

/// The border states of weak `minor`, and the cheapest ways to them, for a system with one cost
/// structure. One shortest-path computation serves every challenge. Nodes are numbered as states.
template <Scalar Number>
class Border {
 public:
  Border(const System<Number>& system, const Partition& bisimilarity, Monitor& monitor)
      : system_(system), graph_(system), is_border_(system.table.state_count()) {
    const TransitionTable& table = system.table;
    for (const StateId state : table.states()) graph_.add_node(state, true);
    for (const StateId state : table.states()) {
      bool leaves = false;
      for (const TransitionId step : table.transitions(state)) {
        for (const StoredBranch branch : table.branches(step)) {
          leaves = leaves || table.action[step] != tau || !bisimilarity(state, branch.target);
        }
      }
      is_border_[state] = leaves;
      const auto always = [](TransitionId) { return true; };
      if (!leaves) graph_.expand(state, always, always);
    }
    const Adjacency incoming = graph_.incoming();
    region_ = sure_region(graph_, incoming, is_border_);
    cost_ = least_costs(graph_, region_, monitor);
    keep_cheapest_arcs(graph_, cost_, region_);
    find_sole_exits(incoming);
  }

  [[nodiscard]] bool contains(StateId state) const { return is_border_[state]; }
  [[nodiscard]] bool is_surely_reached(StateId state) const { return region_.has_node[state]; }
  [[nodiscard]] const Number& least_cost(StateId state) const { return cost_[state]; }

  /// The one border state where all cheapest ways from a state end, or else the state itself.
  [[nodiscard]] StateId exit(StateId state) const {
    return sole_exit_[state] < several ? sole_exit_[state] : state;
  }

  /// The transition with all its cheapest ways on to the border, if it surely gets there. With
  /// `shorten`, a state with one exit stands for that exit, which keeps long chains out of the LP.
  [[nodiscard]] std::optional<Challenge<Number>> extend(TransitionId transition,
                                                        bool shorten = true) const {
    Challenge<Number> challenge = challenge_of<Number>(system_, transition, {});
    std::map<StateId, Index> position;
    const auto target = [&](StateId reached) {
      const StateId state = shorten ? exit(reached) : reached;
      const auto [entry, added] = position.try_emplace(state, size_of(challenge.targets));
      if (added) challenge.targets.push_back({state, Number(0), !is_border_[state]});
      return entry->second;
    };
    for (const StoredBranch branch : system_.table.branches(transition)) {
      if (!is_surely_reached(branch.target)) return std::nullopt;
      const Index at = target(branch.target);
      challenge.targets[at].mass += system_.probability(branch);
      challenge.cost[0] += system_.probability(branch) * cost_[branch.target];
    }
    for (Index from = 0; from < challenge.targets.size(); ++from) {
      for (const ArcId arc : graph_.arcs(challenge.targets[from].key)) {
        if (!region_.has_arc[arc]) continue;
        typename Challenge<Number>::Move move{from, graph_.arc(arc).transition, {}};
        graph_.for_heads(
            arc, [&](NodeId head, const Number& p) { move.to.push_back({target(head), p}); });
        challenge.moves.push_back(std::move(move));
      }
    }
    return challenge;
  }

 private:
  static constexpr StateId several = no_state - 1;

  void find_sole_exits(const Adjacency& incoming) {
    sole_exit_.assign(is_border_.size(), no_state);
    std::vector<StateId> changed;
    for (const StateId state : ids_below(is_border_.size())) {
      if (!is_border_[state]) continue;
      sole_exit_[state] = state;
      changed.push_back(state);
    }
    while (!changed.empty()) {
      const StateId state = changed.back();
      changed.pop_back();
      for (const ArcId arc : incoming[state]) {
        StateId& known = sole_exit_[graph_.arc(arc).tail];
        if (!region_.has_arc[arc] || known == sole_exit_[state] || known == several) continue;
        known = known == no_state ? sole_exit_[state] : several;
        changed.push_back(graph_.arc(arc).tail);
      }
    }
  }

  const System<Number>& system_;
  StepGraph<Number> graph_;  // the steps of the inner states
  std::vector<bool> is_border_;
  SureRegion region_;  // with only the arcs of cheapest ways
  std::vector<Number> cost_;
  std::vector<StateId> sole_exit_;
};

}  // namespace cpa::detail
