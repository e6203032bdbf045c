#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/preorder/border.hpp>
#include <cpa/bisim/detail/preorder/sides.hpp>
#include <cpa/model/reachable.hpp>

namespace cpa::detail {

/// Sides that share no state, so that each can be merged by itself. The left one comes first.
/// A merged right state challenges with all that any of its members could, so whoever answers it
/// answers them.
template <Scalar Number>
struct SeparateSides {
  explicit SeparateSides(const Sides<Number>& shared)
      : sides{{{}, {}, shared.system.values, shared.system.costs}, {}, {}} {
    std::vector<BlockId> blocks;
    sides.initial.left = append(shared, shared.initial.left, blocks);
    left_count = size_of(blocks);
    sides.initial.right = append(shared, shared.initial.right, blocks);
    sides.behaviour = Partition(std::move(blocks));
  }

  [[nodiscard]] Index right_count() const { return sides.system.table.state_count() - left_count; }

  /// One model, labelled by W.
  [[nodiscard]] System<Number> left() const { return side(ids_below(left_count)); }
  [[nodiscard]] System<Number> right() const { return side(right_states()); }

  /// Each border state gets a free loop, with an action of its own. Left states that `cheapest`
  /// relates then have the same answers in weak `minor`. And `stepwise` then implies weak `minor`:
  /// the defender follows the way to the border step by step, and to answer the loop it must get to
  /// the border for free. The first border state that it meets is in its block and gets to partners
  /// for free, so it is one too.
  [[nodiscard]] SeparateSides with_border_marked() const {
    const TransitionTable& table = sides.system.table;
    const Flags is_border = border_states(table, sides.behaviour);
    ActionId on_border = tau + 1;
    for (const ActionId action : table.action) on_border = std::max(on_border, action + 1);
    TransitionTable marked;
    for (const StateId state : table.states()) {
      for (const TransitionId step : table.transitions(state))
        marked.append(table, step, std::identity());
      if (is_border[state] != 0) {
        marked.all_branches.push_back({state, one_value});
        marked.close_transition(on_border, no_cost);
      }
      marked.close_state();
    }
    SeparateSides result = *this;
    result.sides.system.table = std::move(marked);
    return result;
  }

  void merge_left(const Partition& classes, Step thinning, const Context<Number>& context) {
    std::vector<BlockId> blocks;
    for (const StateId state : sides.system.table.states()) {
      blocks.push_back(state < left_count ? classes.block_of(state) : state);
    }
    sides = sides.merged(Partition(std::move(blocks)));
    left_count = static_cast<Index>(classes.block_count());
    sides.thin_out(
        [&](StateId state) { return state < left_count ? std::optional(thinning) : std::nullopt; },
        context);
  }

  /// For `stepwise`.
  void merge_right(const Partition& classes, const Context<Number>& context) {
    sides = sides.merged(
        on_the_right([&](StateId state) { return classes.block_of(state - left_count); }));
    sides.thin_out(
        [&](StateId state) {
          return state >= left_count ? std::optional(Step::weak) : std::nullopt;
        },
        context);
  }

  /// One right state for each block of W. For `minor` it pays for the way to the border as its
  /// members would.
  [[nodiscard]] Sides<Number> with_right_merged_by_behaviour(Costs costs,
                                                             const Context<Number>& context) const {
    Sides<Number> result = sides;
    if (costs == Costs::minor) {
      const Border<Number> border(sides.system, sides.behaviour, context.monitor);
      System<Number>& system = result.system;
      for (const StateId state : right_states()) {
        for (const TransitionId transition : system.table.transitions(state)) {
          if (const auto cost = border.extended_cost(transition)) {
            system.table.cost[transition] =
                system.costs.intern(std::array{system.values.intern(*cost)});
          }
        }
      }
    }
    result =
        result.merged(on_the_right([&](StateId state) { return sides.behaviour.block_of(state); }));
    result.thin_out([&](StateId) { return costs == Costs::minor ? Step::strong_prob : Step::weak; },
                    context);
    return result;
  }

  Sides<Number> sides;
  Index left_count = 0;

 private:
  [[nodiscard]] IdRange<> right_states() const {
    return {left_count, sides.system.table.state_count()};
  }

  template <class BlockOf>
  [[nodiscard]] Partition on_the_right(const BlockOf& block_of) const {
    std::vector<BlockId> blocks;
    for (const StateId state : sides.system.table.states()) {
      blocks.push_back(state < left_count ? state : left_count + block_of(state));
    }
    return Partition(std::move(blocks));
  }

  [[nodiscard]] System<Number> side(IdRange<> states) const {
    const TransitionTable& table = sides.system.table;
    const auto image = [first = *states.begin()](StateId state) { return state - first; };
    System<Number> result{{}, {}, sides.system.values, sides.system.costs};
    for (const StateId state : states) {
      for (const TransitionId step : table.transitions(state))
        result.table.append(table, step, image);
      result.table.close_state();
      result.labels.push_back(sides.behaviour.block_of(state));
    }
    return result;
  }

  std::vector<Distribution<Number>> append(const Sides<Number>& shared,
                                           std::vector<Distribution<Number>> initial,
                                           std::vector<BlockId>& blocks) {
    const TransitionTable& table = shared.system.table;
    const ReachableStates reachable = reachable_states(table, initial);
    const auto image = [&, first = size_of(blocks)](StateId state) {
      return first + reachable(state);
    };
    for (const StateId state : table.states()) {
      if (reachable(state) == no_state) continue;
      for (const TransitionId transition : table.transitions(state)) {
        sides.system.table.append(table, transition, image);
      }
      sides.system.table.close_state();
      sides.system.labels.push_back(shared.system.labels[state]);
      blocks.push_back(shared.behaviour.block_of(state));
    }
    for (auto& start : initial) start = start.mapped(image);
    return initial;
  }
};

}  // namespace cpa::detail
