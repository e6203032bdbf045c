#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/objection.hpp>
#include <cpa/bisim/detail/core/reward_test.hpp>
#include <cpa/support/hash.hpp>

namespace cpa::detail {

/// Draws reward tests for a system, the same ones on every run.
template <Scalar Number>
class TestSource {
 public:
  static constexpr int full_reward = 1 << 24;

  explicit TestSource(const System<Number>& system) : structure_count_(system.structure_count()) {
    Flags occurs(tau + 1);
    for (const ActionId action : system.table.action) {
      if (action >= occurs.size()) occurs.resize(action + 1);
      occurs[action] = action != tau ? 1 : 0;
    }
    action_count_ = size_of(occurs);
    visible_ = positions_set(occurs);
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
    const Look look = visible_.empty() ? Look{} : looks[rounds_[exact]++ % looks.size()];
    const int rarity = exact ? 1 : look.depth;
    if (look.depth > 0) observe(test, look.halves);
    test.end_of_acting = Number(1) / Number(std::max(1, rarity));
    draw_prices(test, std::max(1, rarity));
    for (const int share : reward) {
      test.stop_charge.emplace_back(-share - (rarity > 1 ? full_reward + below(full_reward) : 0));
    }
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

  /// The same for a challenge whose targets are blocks, with the rewards and prices given.
  RewardTest<Number> objecting(const Challenge<Number>& challenge,
                               const Objection<Number>& objection, Index block_count) {
    Flags is_target(block_count);
    for (const auto& wanted : challenge.targets) is_target[wanted.target] = 1;
    RewardTest<Number> test = resembling(challenge.action, std::move(is_target));
    test.price = objection.price;
    for (const Index i : ids_below(challenge.targets.size())) {
      test.stop_charge[challenge.targets[i].target] = -objection.reward[i];
    }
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

  /// How a test watches the visible actions. A deep look tells long chains apart at once, but on a
  /// cycle its bounds do not meet; one action alone often makes none.
  struct Look {
    int depth = 0;   // the number of actions that it expects to see
    int halves = 0;  // beside one for certain, it observes none, about half, or all
  };
  static constexpr int deep = 1 << 16;
  static constexpr std::array<Look, 7> looks{
      {{deep, 2}, {deep, 0}, {deep, 0}, {1, 2}, {0, 0}, {4, 2}, {16, 1}}};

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

  void observe(RewardTest<Number>& test, int halves) {
    for (const ActionId action : IdRange<>(tau + 1, action_count_)) {
      if (below(2) < halves) test.role[action] = Role::observed;
      test.toll[action] = Number(below(full_reward / 64));
    }
    const ActionId surely = visible_[turn_++ % visible_.size()];
    test.role[surely] = Role::observed;
    test.toll[surely] = Number(0);
  }

  Index structure_count_;
  Index action_count_ = 1;
  std::vector<ActionId> visible_;
  Number unit_{0};  // the greatest cost
  std::uint64_t draws_ = 0;
  std::array<Index, 2> rounds_{};  // with bounds, and exact
  Index turn_ = 0;                 // among the visible actions
};

}  // namespace cpa::detail
