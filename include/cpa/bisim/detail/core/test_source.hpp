#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/reward_test.hpp>
#include <cpa/support/hash.hpp>

namespace cpa::detail {

/// Draws reward tests for a system, the same ones on every run.
template <Scalar Number>
class TestSource {
 public:
  static constexpr int full_reward = 1 << 24;

  explicit TestSource(const System<Number>& system) : structure_count_(system.structure_count()) {
    for (const TransitionId transition : ids_below(system.table.transition_count())) {
      const ActionId action = system.table.action[transition];
      action_count_ = std::max(action_count_, action + 1);
      if (action != tau) visible_.push_back(action);
    }
    for (const CostId cost : ids_below(system.costs.size())) {
      for (const ValueId value : system.costs[cost]) {
        unit_ = std::max(unit_, system.values[value]);
      }
    }
    if (unit_ == Number(0)) unit_ = Number(1);
  }

  int below(std::size_t count) { return static_cast<int>(scramble(++draws_) % count); }

  /// A test that rewards stopping in each block by its share of `full_reward`. With `exact`, it
  /// avoids what makes numbers long.
  RewardTest<Number> rewarding(const std::vector<int>& reward, bool exact) {
    RewardTest<Number> test = blank(Role::forbidden);
    int rarity = 1;
    if (!visible_.empty() && below(4) > 0) {
      observe_some(test);
      rarity = exact ? 1 : std::array{1, 2, 16, 1 << 16}[static_cast<Index>(below(4))];
      test.end_of_acting = Number(1) / Number(rarity);
    }
    draw_prices(test, rarity);
    for (const int share : reward) test.stop_charge.emplace_back(-share);
    return test;
  }

  /// A test that is confined to weak transitions with this action into the blocks of `is_target`.
  RewardTest<Number> resembling(ActionId action, Flags is_target) {
    RewardTest<Number> test = blank(Role::forbidden);
    if (action != tau) test.role[action] = Role::observed;
    draw_prices(test, 1);
    for (const auto target : is_target) {
      test.stop_charge.emplace_back(target != 0 ? below(full_reward / 2) - full_reward : 0);
    }
    test.confined_to = std::move(is_target);
    return test;
  }

  /// Makes at least one price negative, so that the test tells how much a state can spend.
  void reward_spending(RewardTest<Number>& test) {
    const auto surely = static_cast<Index>(below(test.price.size()));
    for (const Index i : ids_below(test.price.size())) {
      if (i == surely || below(2) == 0) test.price[i] = -test.price[i];
    }
  }

  /// A test of what it costs to stop where `is_goal`, by block, with all actions hidden.
  [[nodiscard]] RewardTest<Number> reaching(const Flags& is_goal) const {
    RewardTest<Number> test = insisting(Role::internal);
    for (const auto goal : is_goal)
      test.stop_charge.push_back(goal != 0 ? Number(0) : test.give_up);
    return test;
  }

  /// A test of what it costs to leave one's block or to take any action.
  [[nodiscard]] RewardTest<Number> leaving(Index block_count) const {
    RewardTest<Number> test = insisting(Role::observed);
    test.stop_charge.assign(block_count, Number(0));
    test.acting_is_optional = true;
    return test;
  }

 private:
  using Role = typename RewardTest<Number>::Role;

  [[nodiscard]] RewardTest<Number> blank(Role of_visible) const {
    RewardTest<Number> test;
    test.price.assign(structure_count_, Number(1));
    test.role.assign(action_count_, of_visible);
    test.role[tau] = Role::internal;
    test.toll.assign(action_count_, Number(0));
    return test;
  }

  [[nodiscard]] RewardTest<Number> insisting(Role of_visible) const {
    RewardTest<Number> test = blank(of_visible);
    test.give_up = unit_ * Number(full_reward);
    return test;
  }

  /// From rewards that pay for a few steps to those that pay for any number.
  void draw_prices(RewardTest<Number>& test, int divisor) {
    const int scale = full_reward >> (6 * below(4));
    for (Number& price : test.price) {
      price = Number(scale) * Number(1 + below(16)) / Number(divisor) / Number(64) / unit_;
    }
  }

  /// One action, or about half of them, or all. A few alone often make no cycle.
  void observe_some(RewardTest<Number>& test) {
    const int halves = below(3);
    for (const ActionId action : IdRange<>(tau + 1, action_count_)) {
      if (below(2) < halves) test.role[action] = Role::observed;
      test.toll[action] = Number(below(full_reward / 4));
    }
    const ActionId surely = visible_[static_cast<Index>(below(visible_.size()))];
    test.role[surely] = Role::observed;
    test.toll[surely] = Number(0);
  }

  Index structure_count_;
  Index action_count_ = 1;
  std::vector<ActionId> visible_;  // of each visible transition
  Number unit_{0};                 // the greatest cost
  std::uint64_t draws_ = 0;
};

}  // namespace cpa::detail
