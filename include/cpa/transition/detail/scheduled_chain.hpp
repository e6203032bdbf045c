#pragma once

#include <array>
#include <cstddef>
#include <utility>
#include <vector>

#include <cpa/graph/markov_chain.hpp>
#include <cpa/transition/detail/eigen_lu.hpp>
#include <cpa/transition/scheduler.hpp>

namespace cpa::detail {

/// The Markov chain that a finite-memory scheduler makes of an automaton, as far as it is reached.
template <Scalar Number>
class ScheduledChain {
 public:
  struct Node {
    StateId state;
    Phase phase;
    Decision<Number> decision;
  };

  template <class Policy>
  ScheduledChain(const Automaton<Number>& automaton, const Distribution<Number>& from,
                 const Policy& scheduler, Monitor& monitor)
      : automaton_(automaton), monitor_(monitor) {
    monitor.begin("evaluation");
    require_states(automaton, from);
    SequencePool keys;
    const auto node_of = [&](StateId state, MemoryId memory, Phase phase) {
      const Index node = keys.intern(std::array{state, memory, static_cast<Index>(phase)});
      entries_.resize(keys.size());
      return node;
    };
    for (const auto& [state, mass] : from) {
      node_of(state, 0, Phase::before);
      start_.push_back(mass);
    }
    for (Index node = 0; node < keys.size(); ++node) {
      monitor.tick(node);
      const StateId state = keys[node][0];
      const MemoryId memory = keys[node][1];
      const auto phase = static_cast<Phase>(keys[node][2]);
      nodes_.push_back(
          {state, phase,
           checked_decision<Number>(automaton, state, scheduler.choose(memory, state))});
      for (const auto& [transition, chosen] : nodes_.back().decision.choices) {
        const ActionId action = automaton.action_of(transition);
        for (const auto& [target, probability] : automaton.branches_of(transition)) {
          const Index next = node_of(target, updated_memory(scheduler, memory, {action, target}),
                                     automaton.is_internal(action) ? phase : Phase::after);
          SparseVector<Number>& into = entries_[next];
          if (into.empty() || into.back().index != node) into.push_back({node, Number(0)});
          into.back().value += chosen * probability;
        }
      }
    }
    start_.resize(nodes_.size(), Number(0));
  }

  [[nodiscard]] const std::vector<Node>& nodes() const { return nodes_; }

  /// The expected cost of one visit.
  [[nodiscard]] Number step_cost(Index node, std::size_t structure) const {
    Number cost(0);
    for (const auto& [transition, chosen] : nodes_[node].decision.choices) {
      cost += chosen * automaton_.cost_of(transition, structure);
    }
    return cost;
  }
  [[nodiscard]] Number cost(const std::vector<Number>& visits, std::size_t structure) const {
    Number sum(0);
    for (const Index node : ids_below(nodes_.size()))
      sum += visits[node] * step_cost(node, structure);
    return sum;
  }

  /// By node: whether it has a path to one for which `goal` holds.
  template <class Goal>
  [[nodiscard]] std::vector<bool> reaching(const Goal& goal) const {
    std::vector<Index> goals;
    for (const Index node : ids_below(nodes_.size())) {
      if (goal(node)) goals.push_back(node);
    }
    const Adjacency backwards(size_of(nodes_), [&](auto add) {
      for (const Index node : ids_below(nodes_.size())) {
        for (const auto& entry : entries_[node]) add(node, entry.index);
      }
    });
    return reachable_from(backwards, std::move(goals));
  }
  [[nodiscard]] bool stops(Index node) const { return nodes_[node].decision.stop != Number(0); }
  [[nodiscard]] std::vector<bool> may_stop() const {
    return reaching([&](Index node) { return stops(node); });
  }
  [[nodiscard]] std::vector<bool> may_pay(std::size_t structure) const {
    return reaching([&](Index node) { return step_cost(node, structure) != Number(0); });
  }

  /// The expected discounted number of visits to each `counted` node, and 0 for the others. No
  /// other node may lead to a counted one, and without a discount these must all be transient.
  [[nodiscard]] std::vector<Number> visits(const std::vector<bool>& counted,
                                           const Number& discount) const {
    std::vector<SparseVector<Number>> entries(nodes_.size());
    std::vector<Number> start(nodes_.size(), Number(0));
    for (const Index node : ids_below(nodes_.size())) {
      if (!counted[node]) continue;
      start[node] = start_[node];
      for (const auto& [from, p] : entries_[node]) entries[node].push_back({from, discount * p});
    }
    if constexpr (std::same_as<Number, double>) {
      return expected_total<Number, solve_with_eigen<Number>>(entries, std::move(start), monitor_);
    } else {
      return expected_total(entries, std::move(start), monitor_);
    }
  }

 private:
  const Automaton<Number>& automaton_;
  Monitor& monitor_;
  std::vector<Node> nodes_;
  std::vector<SparseVector<Number>> entries_;  // by node: the steps into it
  std::vector<Number> start_;                  // by node
};

}  // namespace cpa::detail
