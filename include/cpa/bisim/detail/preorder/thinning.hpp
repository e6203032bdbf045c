#pragma once

#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/answer_search.hpp>
#include <cpa/bisim/detail/core/forms.hpp>

namespace cpa::detail {

/// Drops the transitions that others of their state answer at no greater cost. Merging leaves
/// hundreds of those, and each would be a challenge and a column of every LP.
template <Scalar Number>
class Thinning {
 public:
  /// By state: how it may answer. With nothing, it is left alone.
  using Steps = std::vector<std::optional<Step>>;

  static void apply(System<Number>& system, const Steps& steps, const Context<Number>& context) {
    remove_retries(system, steps);
    system.table = Thinning(system, steps, context).needed();
  }

 private:
  static constexpr Index nearby = 20;  // nodes of a search

  Thinning(const System<Number>& system, const Steps& steps, const Context<Number>& context)
      : system_(system),
        steps_(steps),
        is_unused_(system.table.transition_count()),
        weakly_(system, Step::weak, Costs::cheapest, context),
        by_mixing_(system, Step::strong_prob, Costs::cheapest, context) {
    weakly_.exclude(is_unused_);
    by_mixing_.exclude(is_unused_);
  }

  /// A challenge that may come back is met only by an answer to all its repetitions, which may be
  /// far smaller than one that matches a single try.
  static void remove_retries(System<Number>& system, const Steps& steps) {
    const TransitionTable table = std::exchange(system.table, {});
    std::vector<StoredBranch> branches;
    for (const StateId state : table.states()) {
      for (const TransitionId step : table.transitions(state)) {
        branches.assign(table.branches(step).begin(), table.branches(step).end());
        CostId cost = table.cost[step];
        if (table.action[step] == tau && steps[state] == Step::weak) {
          cost = repeat_until_left(system, state, branches, cost);
        }
        for (const StoredBranch branch : branches) system.table.all_branches.push_back(branch);
        system.table.close_transition(table.action[step], cost);
      }
      system.table.close_state();
    }
  }

  template <class Visit>
  void for_candidates(const Visit& visit) const {
    for (const StateId state : system_.table.states()) {
      if (!steps_[state]) continue;
      for (const TransitionId transition : system_.table.transitions(state)) {
        visit(state, transition);
      }
    }
  }

  void use_if_needed(StateId state, TransitionId transition) {
    AnswerSearch<Number>& search = steps_[state] == Step::weak ? weakly_ : by_mixing_;
    const auto challenge = challenge_of(system_, transition, system_.table.branches(transition));
    is_unused_[transition] = true;
    is_unused_[transition] = search.find(state, challenge, std::equal_to<>(), nearby).has_value();
  }

  /// Starting from none keeps the searches small. What was needed early may not be in the end.
  TransitionTable needed() {
    for_candidates([&](StateId, TransitionId transition) { is_unused_[transition] = true; });
    for_candidates(
        [&](StateId state, TransitionId transition) { use_if_needed(state, transition); });
    for_candidates([&](StateId state, TransitionId transition) {
      if (!is_unused_[transition]) use_if_needed(state, transition);
    });
    TransitionTable kept;
    for (const StateId state : system_.table.states()) {
      for (const TransitionId transition : system_.table.transitions(state)) {
        if (!is_unused_[transition]) {
          kept.append(system_.table, transition, std::identity());
        }
      }
      kept.close_state();
    }
    return kept;
  }

  const System<Number>& system_;
  const Steps& steps_;
  std::vector<bool> is_unused_;  // by transition
  AnswerSearch<Number> weakly_;
  AnswerSearch<Number> by_mixing_;
};

}  // namespace cpa::detail
