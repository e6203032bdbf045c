#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include <cpa/bisim/detail/core/reward_test.hpp>
#include <cpa/evidence/certificate.hpp>

// A reward test and its outcomes, as the checker takes them. What the engine sees as a charge is to
// the checker a gain: how much less it is than that for giving up.

namespace cpa::detail {

/// One stage of a test, if there is a test.
struct TestStage {
  const proof::Test* test = nullptr;
  Index stage = 0;
};

/// `floors`, unless it is empty, is by state what a challenger gains by giving up. The outcomes are
/// then those of the defenders, followed by those of the challengers.
template <Scalar Number>
std::vector<proof::Stage> gains_of(const TestOutcomes<Number>& outcomes, const Number& give_up,
                                   const std::vector<Number>& floors) {
  std::vector<proof::Stage> stages;
  for (Index number = size_of(outcomes.bounds); number-- > 0;) {
    const std::vector<Interval>& bounds = outcomes.bounds[number];
    const auto gain = [&](StateId state, double rounded) {
      if (!outcomes.exact.empty()) return give_up - outcomes.exact[number][state];
      return give_up - Rational::from_double(rounded);
    };
    proof::Stage& stage = stages.emplace_back();
    for (const StateId state : ids_below(bounds.size() - floors.size())) {
      Number most = gain(state, bounds[state].low);
      if (most == 0 && floors.empty()) continue;
      const StateId challenger = size_of(floors) + state;
      stage.states.push_back(state);
      stage.least.push_back(
          std::max(floors.empty() ? 0 : floors[state], gain(challenger, bounds[challenger].high)));
      stage.most.push_back(std::move(most));
    }
    if (stage.most == stage.least) stage.most.clear();
  }
  return stages;
}

/// `blocks` goes by state. The stages are in the opposite order of the engine's.
template <Scalar Number>
proof::Test test_proof(const RewardTest<Number>& test, const TestOutcomes<Number>& outcomes,
                       std::span<const BlockId> blocks, const std::vector<Number>& floors = {}) {
  using Role = typename RewardTest<Number>::Role;
  proof::Test written{.prices = test.price, .stages = gains_of(outcomes, test.give_up, floors)};
  std::vector<bool> is_named(test.stop_charge.size());
  for (const StateId state : ids_below(blocks.size())) {
    if (is_named[blocks[state]] || test.stop_charge[blocks[state]] == test.give_up) continue;
    is_named[blocks[state]] = true;
    written.rewarded.push_back(state);
    written.rewards.push_back(test.give_up - test.stop_charge[blocks[state]]);
  }
  for (const ActionId action : IdRange<>(tau + 1, size_of(test.role))) {
    if (test.role[action] == Role::internal) written.hidden.push_back(action);
    if (test.role[action] != Role::observed) continue;
    written.stages[1].actions.push_back(action);
    written.stages[1].tolls.push_back(test.toll[action]);
    written.stages[1].repeats = 1 - test.end_of_acting;
  }
  if (test.acting_is_optional && written.stages.size() > 2) written.stages[1].may_stop = true;
  if (!test.confined_to.empty()) written.confined = true;
  written.stages.back().leaves = true;
  return written;
}

}  // namespace cpa::detail
