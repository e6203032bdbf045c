#pragma once

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <vector>

#include <cpa/evidence/detail/checker/blocks.hpp>
#include <cpa/evidence/detail/checker/challenge.hpp>
#include <cpa/model/detail/assembler.hpp>

// The rule for tests: bounds on the most that each state can expect to gain.

namespace cpa::detail::checker {

struct Gain {
  Rational least;
  Rational most;
};

/// The bounds of one stage.
class Gains {
 public:
  Gains(const Rules& rules, const Stage& stage) {
    const std::vector<Rational>& most = stage.most.empty() ? stage.least : stage.most;
    require(stage.least.size() == stage.states.size() && most.size() == stage.states.size(),
            "there is not one gain for each state");
    for (const Index i : ids_below(most.size())) {
      rules.require_state(stage.states[i]);
      require(0 <= most[i] && stage.least[i] <= most[i], "a gain is out of order");
      require(listed.emplace(stage.states[i], Gain{stage.least[i], most[i]}).second,
              "a state has two gains");
    }
  }

  [[nodiscard]] const Gain& operator[](StateId state) const {
    const auto found = listed.find(state);
    return found == listed.end() ? nothing : found->second;
  }

  std::unordered_map<StateId, Gain> listed;
  Gain nothing;
};

/// Verifies the bounds of a test. No choice may gain more than its source's upper bound, and the
/// choices that gain the lower bounds must lead to a stop. Only transitions into a listed state
/// can gain anything, so the time is that for the listed states.
///
/// With the border of weak `minor`, lower bounds are those of a challenger. It pays its way to the
/// border before it stops, and can count on that way only where the defender has no say in it.
class CheckedTest {
 public:
  CheckedTest(const Rules& rules, const Blocks& blocks, const Test& test,
              const CheckedBorder* border = nullptr)
      : rules_(rules),
        blocks_(blocks),
        test_(test),
        border_(border),
        hidden_(test.hidden.begin(), test.hidden.end()) {
    require(rules.step == Step::weak || !is_equivalence(rules.costs),
            "a test says nothing about this relation");
    require(!test.confined || is_equivalence(rules.costs), "an order cannot be confined");
    require(test.prices.size() == rules.structures.size(),
            "there is not one price for each structure");
    for (const Rational& price : test.prices) require(price >= 0, "a price is negative");
    require(test.rewards.size() == test.rewarded.size(), "there is not one reward for each block");
    for (const Index i : ids_below(test.rewards.size())) {
      rules.require_state(test.rewarded[i]);
      rewards_[blocks.of(test.rewarded[i])] = test.rewards[i];
    }
    if (test.confined.value_or(false)) confine();
    for (const Index stage : ids_below(test.stages.size())) {
      within([&] { return "stage " + std::to_string(stage); }, [&] { check_stage(stage); });
    }
  }

  std::vector<Gains> gains;  // by stage

 private:
  /// What a transition is worth: `fixed`, and a share of each of some gains.
  struct Worth {
    struct Term {
      Rational share;
      Index stage;
      StateId state;
    };
    Rational fixed;
    std::vector<Term> terms;
  };

  /// Keeps only the steps of weak transitions that end in the rewarded blocks almost surely.
  void confine() {
    ActionId action = tau;
    for (const Stage& stage : test_.stages) {
      if (stage.actions.empty()) continue;
      require(action == tau && stage.actions.size() == 1 && stage.repeats.value_or(0) == 0 &&
                  !is_internal(stage.actions[0]),
              "a confined test has more than one action");
      action = stage.actions[0];
    }
    std::vector<Node> starts = every_state(rules_.model);
    for (const StateId state : ids_below(action == tau ? 0 : starts.size())) {
      starts.emplace_back(state, before);
    }
    PhaseGraph graph(rules_.model, starts, action, [&](TransitionId step, Node from) {
      const ActionId taken = rules_.model.action_of(step);
      return is_internal(taken) || (taken == action && from.second == before);
    });
    std::vector<bool> goal;
    goal.reserve(graph.nodes.size());
    for (const auto& [state, phase] : graph.nodes) {
      goal.push_back(phase == after && rewards_.contains(blocks_.of(state)));
    }
    graph.keep_almost_sure(goal);
    is_risky_.resize(2 * rules_.model.transition_count());
    for (const PhaseGraph::Arc& arc : graph.arcs) {
      is_risky_[2 * std::size_t{arc.transition} + graph.nodes[arc.tail].second] = !arc.live;
    }
  }

  /// What it gains to stop without a reward.
  [[nodiscard]] Rational floor(StateId state) const {
    if (border_ == nullptr || !border_->is_passed(state)) return 0;
    return -test_.prices[0] * border_->cost[state];
  }

  [[nodiscard]] bool may_choose(StateId source, TransitionId step) const {
    if (border_ == nullptr || !border_->is_passed(source)) return true;
    const auto all = rules_.model.transitions(source);
    return std::all_of(all.begin(), all.end(), [&](TransitionId one) {
      return border_->is_cheapest[one] == (one == step);
    });
  }

  void check_stage(Index stage) {
    begin_stage(stage);
    const Gains& own = gains.back();
    std::vector<StateId> stopping;
    if (stage == 0 || (test_.stages[stage].may_stop.value_or(false) && !leaves_))
      stopping = check_rewards();
    std::unordered_map<StateId, std::vector<StateId>> leading_to;
    const auto note = [&](StateId source, Index next_stage, StateId next) {
      const bool ends = next_stage != stage || own[next].least <= floor(next);
      (ends ? stopping : leading_to[next]).push_back(source);
    };
    for (const TransitionId step : candidates()) {
      rules_.monitor.tick();
      const StateId source = rules_.model.source_of(step);
      const Worth worth = worth_of(step, source);
      const Rational most = total(worth, &Gain::most);
      require(most <= own[source].most, "a transition gains more than its source's upper bound");
      const Rational& least = own[source].least;
      if (most < least || least <= floor(source) || !may_choose(source, step)) continue;
      if (total(worth, &Gain::least) < least) continue;
      for (const Worth::Term& term : worth.terms) note(source, term.stage, term.state);
    }
    for (const StateId state : ids_below(border_ != nullptr ? border_->exit.size() : 0)) {
      const StateId exit = border_->exit[state];
      if (exit == state) continue;
      if (own[state].least <= floor(state) + own[exit].least) note(state, stage, exit);
    }
    check_attained(std::move(stopping), std::move(leading_to));
  }

  void check_attained(std::vector<StateId> stopping,
                      std::unordered_map<StateId, std::vector<StateId>> leading_to) const {
    std::unordered_set<StateId> attained;
    while (!stopping.empty()) {
      const StateId state = stopping.back();
      stopping.pop_back();
      if (!attained.insert(state).second) continue;
      for (const StateId source : leading_to[state]) stopping.push_back(source);
    }
    for (const auto& [state, gain] : gains.back().listed) {
      require(gain.least <= floor(state) || attained.contains(state),
              "a lower bound is not attained");
    }
  }

  /// A stage that leaves a block has the actions of the stage before, and goes on there.
  void begin_stage(Index number) {
    const Stage& stage = test_.stages[number];
    gains.emplace_back(rules_, stage);
    require(border_ == nullptr || stage.states.size() == border_->exit.size(),
            "a state has no gain");
    const bool left_before = std::exchange(leaves_, stage.leaves.value_or(false));
    require(!leaves_ || (number > 0 && !left_before), "there is no stage to go on in");
    require(stage.actions.size() == stage.tolls.size(), "there is not one toll for each action");
    require(stage.actions.empty() || (number > 0 && !leaves_), "this stage can have no actions");
    if (leaves_) return;
    repeats_ = stage.repeats.value_or(0);
    require(0 <= repeats_ && repeats_ < 1, "the chance to repeat is out of range");
    tolls_.clear();
    for (const Index i : ids_below(stage.actions.size())) {
      require(stage.tolls[i] >= 0, "a toll is negative");
      tolls_[stage.actions[i]] = stage.tolls[i];
    }
  }

  /// Returns the states that attain their lower bound by stopping.
  [[nodiscard]] std::vector<StateId> check_rewards() const {
    std::vector<StateId> stopping;
    for (const auto& [block, reward] : rewards_) {
      for (const StateId state : blocks_.members(block)) {
        require(reward <= gains.back()[state].most, "a reward is above its state's upper bound");
        if (gains.back()[state].least <= reward + floor(state)) stopping.push_back(state);
      }
    }
    return stopping;
  }

  [[nodiscard]] bool is_internal(ActionId action) const {
    return action == tau || hidden_.contains(action);
  }

  /// The transitions that this stage allows, and that lead to a gain.
  std::vector<TransitionId> candidates() {
    std::vector<TransitionId> steps;
    for (const Index stage : IdRange<>(size_of(gains) - (leaves_ ? 2 : 1), size_of(gains))) {
      for (const auto& entry : gains[stage].listed) {
        for (const TransitionId step : blocks_.incoming(entry.first)) {
          const ActionId action = rules_.model.action_of(step);
          if (is_internal(action) || tolls_.contains(action)) steps.push_back(step);
          if (gains.size() == 1 && !is_internal(action)) into_first_[action].push_back(step);
        }
      }
    }
    for (const auto& entry : tolls_) {
      for (const TransitionId step : into_first_[entry.first]) steps.push_back(step);
    }
    const std::uint32_t phase = tolls_.empty() ? after : before;
    std::erase_if(
        steps, [&](std::size_t step) { return !is_risky_.empty() && is_risky_[2 * step + phase]; });
    return std::move(make_set(steps));
  }

  [[nodiscard]] Worth worth_of(TransitionId step, StateId source) const {
    const Index stage = size_of(gains) - 1;
    const Index onward = leaves_ ? stage - 1 : stage;
    const ActionId action = rules_.model.action_of(step);
    Worth worth{-rules_.price(test_.prices, step), {}};
    if (!is_internal(action)) worth.fixed -= (1 - repeats_) * tolls_.at(action);
    for (const auto& [target, p] : rules_.model.branches_of(step)) {
      if (is_internal(action)) {
        worth.terms.push_back({p, blocks_(source, target) ? stage : onward, target});
        continue;
      }
      worth.terms.push_back({p * (1 - repeats_), 0, target});
      if (repeats_ > 0) worth.terms.push_back({p * repeats_, onward, target});
    }
    return worth;
  }

  [[nodiscard]] Rational total(const Worth& worth, Rational Gain::* bound) const {
    Rational sum = worth.fixed;
    for (const auto& [share, stage, state] : worth.terms) {
      const Rational& gain = gains[stage][state].*bound;
      if (gain != 0) sum += share * gain;
    }
    return sum;
  }

  const Rules& rules_;
  const Blocks& blocks_;
  const Test& test_;
  const CheckedBorder* border_;
  std::set<ActionId> hidden_;
  std::map<Index, Rational> rewards_;                         // by block
  std::map<ActionId, std::vector<TransitionId>> into_first_;  // the states that gain in stage 0
  std::vector<bool> is_risky_;  // by transition and phase, if the test is confined

  // The current stage.
  bool leaves_ = false;
  Rational repeats_;
  std::map<ActionId, Rational> tolls_;
};

}  // namespace cpa::detail::checker
