#pragma once

#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/challenge.hpp>
#include <cpa/graph/shortest_paths.hpp>
#include <cpa/model/partition.hpp>

namespace cpa::detail {

/// The border states of weak `minor`, and the cheapest ways to them, for a system with one cost
/// structure. One shortest-path computation serves every challenge. Nodes are numbered as states.
template <Scalar Number>
class Border {
 public:
  Border(const System<Number>& system, const Partition& bisimilarity, Monitor& monitor)
      : system_(system),
        is_border_(border_states(system.table, bisimilarity)),
        graph_(system.table, [&](StateId state, TransitionId) { return !contains(state); }) {
    const Adjacency predecessors = graph_.predecessors();
    region_ =
        almost_surely_reaching(graph_, predecessors, is_border_, Flags(graph_.choice_count(), 1));
    const auto cost_of = [&](ChoiceId choice) { return system.cost(graph_.transition(choice), 0); };
    ShortestPaths<Number> paths(graph_, predecessors, is_border_, region_.choices, system.values,
                                cost_of, monitor);
    paths.keep_optimal(region_.choices);
    cost_ = std::move(paths.cost);
    find_sole_exits(predecessors);
  }

  [[nodiscard]] bool contains(StateId state) const { return is_border_[state] != 0; }
  [[nodiscard]] bool is_surely_reached(StateId state) const { return region_.nodes[state] != 0; }
  [[nodiscard]] const Number& least_cost(StateId state) const { return cost_[state]; }

  /// The one border state where all cheapest ways from a state end, or else the state itself.
  [[nodiscard]] StateId exit(StateId state) const {
    return sole_exit_[state] < several ? sole_exit_[state] : state;
  }

  /// The transition that all cheapest ways from an inner state begin with, if there is one.
  [[nodiscard]] std::optional<TransitionId> sole_cheapest_step(StateId state) const {
    std::optional<TransitionId> step;
    for (const ChoiceId choice : graph_.choices(state)) {
      if (region_.choices[choice] == 0) continue;
      if (step) return std::nullopt;
      step = graph_.transition(choice);
    }
    return step;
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
      if (added) challenge.targets.push_back({{state, Number(0)}, !contains(state)});
      return entry->second;
    };
    for (const StoredBranch branch : system_.table.branches(transition)) {
      if (!is_surely_reached(branch.target)) return std::nullopt;
      const Index at = target(branch.target);
      challenge.targets[at].probability += system_.probability(branch);
      challenge.cost[0] += system_.probability(branch) * cost_[branch.target];
    }
    for (Index from = 0; from < challenge.targets.size(); ++from) {
      for (const ChoiceId choice : graph_.choices(challenge.targets[from].target)) {
        if (region_.choices[choice] == 0) continue;
        typename Challenge<Number>::Move move{from, graph_.transition(choice), {}};
        for (const auto& [next, p] : graph_.successors(choice)) {
          move.to.push_back({target(next), system_.values[p]});
        }
        challenge.moves.push_back(std::move(move));
      }
    }
    return challenge;
  }

 private:
  static constexpr StateId several = no_state - 1;

  static Flags border_states(const TransitionTable& table, const Partition& bisimilarity) {
    Flags leaves(table.state_count());
    for (const StateId state : table.states()) {
      for (const TransitionId step : table.transitions(state)) {
        for (const StoredBranch branch : table.branches(step)) {
          if (table.action[step] != tau || !bisimilarity(state, branch.target)) leaves[state] = 1;
        }
      }
    }
    return leaves;
  }

  void find_sole_exits(const Adjacency& predecessors) {
    sole_exit_.assign(is_border_.size(), no_state);
    std::vector<StateId> changed = positions_set(is_border_);
    for (const StateId state : changed) sole_exit_[state] = state;
    while (!changed.empty()) {
      const StateId state = changed.back();
      changed.pop_back();
      for (const ChoiceId choice : predecessors[state]) {
        StateId& known = sole_exit_[graph_.source(choice)];
        if (region_.choices[choice] == 0 || known == sole_exit_[state] || known == several)
          continue;
        known = known == no_state ? sole_exit_[state] : several;
        changed.push_back(graph_.source(choice));
      }
    }
  }

  const System<Number>& system_;
  Flags is_border_;
  ChoiceGraph graph_;    // the steps of the inner states
  AlmostSure<> region_;  // with only the choices of cheapest ways
  std::vector<Number> cost_;
  std::vector<StateId> sole_exit_;
};

}  // namespace cpa::detail
