#pragma once

#include <concepts>
#include <cstddef>
#include <utility>
#include <vector>

#include <cpa/model/mdp.hpp>
#include <cpa/transition/fragments.hpp>

namespace cpa {

template <Scalar Number = Rational>
struct ActionChoice {
  ActionId action = tau;
  Number probability{1};
};

/// A distribution over the actions that a state enables.
template <Scalar Number = Rational>
using ActionChoices = std::vector<ActionChoice<Number>>;

/// A policy of an MDP that looks at the state and at the number of steps so far.
template <class Policy, class Number>
concept MarkovPolicy = requires(const Policy& policy, StateId state, std::size_t step) {
  { policy(state, step) } -> std::convertible_to<ActionChoices<Number>>;
};

/// A policy of an MDP that looks at the whole history.
template <class Policy, class Number>
concept HistoryPolicy = requires(const Policy& policy, const ExecutionFragment& history) {
  { policy(history) } -> std::convertible_to<ActionChoices<Number>>;
};

/// The scheduler that follows a policy for `horizon` steps and then stops, as it also does in a
/// state without actions. It has finite memory if the policy is Markov. It refers to the MDP.
template <Scalar Number, class Policy>
  requires MarkovPolicy<Policy, Number> || HistoryPolicy<Policy, Number>
class HorizonScheduler {
 public:
  HorizonScheduler(const Mdp<Number>& mdp, Policy policy, std::size_t horizon)
      : mdp_(&mdp), policy_(std::move(policy)), horizon_(horizon) {}
  HorizonScheduler(const Mdp<Number>&& mdp, Policy policy, std::size_t horizon) = delete;

  TransitionChoices<Number> operator()(const ExecutionFragment& history) const
    requires HistoryPolicy<Policy, Number>
  {
    if (ends(history.moves.size(), history.last())) return {};
    return transitions(history.last(), policy_(history));
  }

  [[nodiscard]] std::size_t memory_size() const { return horizon_ + 1; }
  [[nodiscard]] TransitionChoices<Number> choose(MemoryId step, StateId state) const
    requires MarkovPolicy<Policy, Number>
  {
    if (ends(step, state)) return {};
    return transitions(state, policy_(state, std::size_t{step}));
  }
  [[nodiscard]] MemoryId update(MemoryId step, ExecutionFragment::Move /*move*/) const {
    return step + 1;
  }

 private:
  [[nodiscard]] bool ends(std::size_t step, StateId state) const {
    return step >= horizon_ || mdp_->automaton().transitions(state).empty();
  }

  [[nodiscard]] TransitionChoices<Number> transitions(StateId state,
                                                      const ActionChoices<Number>& actions) const {
    TransitionChoices<Number> choices;
    Number sum(0);
    for (const auto& [action, probability] : actions) {
      if (probability == Number(0)) continue;
      choices.push_back({mdp_->transition(state, action), probability});
      sum += probability;
    }
    if (!detail::same(sum, Number(1))) {
      throw InvalidArgument("in state " + mdp_->automaton().state_name(state) +
                            " the policy's probabilities sum to " + to_string(sum) + ", not 1");
    }
    return choices;
  }

  const Mdp<Number>* mdp_;
  Policy policy_;
  std::size_t horizon_;
};

/// The expected total reward of the first `horizon` steps under a policy. A run that ends earlier,
/// in a state without actions, keeps its reward. A Markov policy takes time linear in the horizon;
/// for any other, all histories are listed.
template <Scalar Number, class Policy>
  requires MarkovPolicy<Policy, Number> || HistoryPolicy<Policy, Number>
Number expected_total_reward(const Mdp<Number>& mdp, const Policy& policy, std::size_t horizon,
                             std::size_t structure = 0) {
  const Automaton<Number>& automaton = mdp.automaton();
  detail::require_structure(automaton, structure);
  const HorizonScheduler<Number, Policy> scheduler(mdp, policy, horizon);
  if constexpr (MarkovPolicy<Policy, Number>) {
    Number reward(0);
    std::vector<Branch<Number>> now(mdp.initial().begin(), mdp.initial().end());
    for (MemoryId step = 0; step < horizon && !now.empty(); ++step) {
      for (const auto& [state, mass] : std::exchange(now, {})) {
        const auto decision =
            detail::checked_decision(automaton, state, scheduler.choose(step, state));
        for (const auto& [transition, chosen] : decision.choices) {
          reward += mass * chosen * automaton.cost_of(transition, structure);
          for (const auto& [target, probability] : automaton.branches_of(transition)) {
            now.push_back({target, mass * chosen * probability});
          }
        }
      }
      detail::merge_branches(now);
    }
    return reward;
  } else {
    return sum_fragments(automaton, mdp.initial(), scheduler, horizon, structure).ray_cost;
  }
}

}  // namespace cpa
