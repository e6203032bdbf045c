#pragma once

#include <algorithm>
#include <array>
#include <iterator>
#include <map>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/challenge.hpp>
#include <cpa/graph/rounded_paths.hpp>
#include <cpa/model/partition.hpp>

namespace cpa::detail {

/// The states with a transition that is visible, or may leave their block.
inline Flags border_states(const TransitionTable& table, const Partition& bisimilarity) {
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
    CheapestWays<Number> paths(graph_, predecessors, is_border_, region_.choices, system.values,
                               cost_of, monitor);
    paths.keep_optimal(region_.choices);
    cost_ = std::move(paths.cost);
    find_exits(predecessors);
  }

  [[nodiscard]] bool contains(StateId state) const { return is_border_[state] != 0; }
  [[nodiscard]] bool is_surely_reached(StateId state) const { return region_.nodes[state] != 0; }
  [[nodiscard]] const Number& least_cost(StateId state) const { return cost_[state]; }

  /// The border states where the cheapest ways from a state may end. Many take a search.
  [[nodiscard]] std::vector<StateId> exits(StateId state, Monitor& monitor) const {
    if (exits_[state] != many) return {few_exits(state).begin(), few_exits(state).end()};
    std::vector<StateId> ends =
        graph_.reachable({state}, [&](ChoiceId choice) { return region_.choices[choice] != 0; });
    monitor.spend(is_border_.size() / 16 + 4 * ends.size());
    std::erase_if(ends, [&](StateId end) { return !contains(end); });
    return ends;
  }
  /// The one border state where all cheapest ways from a state end, or else the state itself.
  [[nodiscard]] StateId exit(StateId state) const {
    return few_exits(state).size() == 1 ? few_exits(state)[0] : state;
  }

  /// What a transition and a cheapest way on to the border cost, if it surely gets there.
  [[nodiscard]] std::optional<Number> extended_cost(TransitionId transition) const {
    Number total = system_.cost(transition, 0);
    for (const StoredBranch branch : system_.table.branches(transition)) {
      if (!is_surely_reached(branch.target)) return std::nullopt;
      total += checked_product(system_.probability(branch), cost_[branch.target]);
    }
    return within_range(std::move(total), false);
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

  /// The transition with all its cheapest ways on to the border, if it surely gets there. A
  /// state with one exit stands for that exit, which keeps long chains out of the LP.
  [[nodiscard]] std::optional<Challenge<Number>> extend(TransitionId transition) const {
    std::optional<Number> cost = extended_cost(transition);
    if (!cost) return std::nullopt;
    Challenge<Number> challenge{system_.table.action[transition], {std::move(*cost)}};
    std::map<StateId, Index> position;
    const auto target = [&](StateId reached) {
      const StateId state = exit(reached);
      const auto [entry, added] = position.try_emplace(state, size_of(challenge.targets));
      if (added) challenge.targets.push_back({{state, Number(0)}, !contains(state)});
      return entry->second;
    };
    for (const StoredBranch branch : system_.table.branches(transition)) {
      const Index at = target(branch.target);
      challenge.targets[at].probability += system_.probability(branch);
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
  static constexpr Index many = no_index;
  static constexpr std::size_t most_exits = 32;

  /// None if they are many.
  [[nodiscard]] std::span<const StateId> few_exits(StateId state) const {
    return exit_sets_[exits_[state] == many ? 0 : exits_[state]];
  }

  void find_exits(const Adjacency& predecessors) {
    exits_.assign(is_border_.size(), exit_sets_.intern(std::vector<StateId>()));
    Worklist changed(size_of(is_border_));
    for (const StateId state : positions_set(is_border_)) {
      exits_[state] = exit_sets_.intern(std::array{state});
      changed.push(state);
    }
    while (!changed.empty()) {
      const StateId state = changed.pop();
      for (const ChoiceId choice : predecessors[state]) {
        if (region_.choices[choice] == 0) continue;
        Index& known = exits_[graph_.source(choice)];
        const Index united = unite(known, exits_[state]);
        if (std::exchange(known, united) != united) changed.push(graph_.source(choice));
      }
    }
  }

  Index unite(Index first, Index second) {
    if (first == many || first == second) return first;
    if (second == many || first == 0) return second;
    std::vector<StateId> both;
    std::set_union(exit_sets_[first].begin(), exit_sets_[first].end(), exit_sets_[second].begin(),
                   exit_sets_[second].end(), std::back_inserter(both));
    return both.size() > most_exits ? many : exit_sets_.intern(both);
  }

  const System<Number>& system_;
  Flags is_border_;
  ChoiceGraph graph_;    // the steps of the inner states
  AlmostSure<> region_;  // with only the choices of cheapest ways
  std::vector<Number> cost_;
  SequencePool exit_sets_;    // the first is empty
  std::vector<Index> exits_;  // by state
};

}  // namespace cpa::detail
