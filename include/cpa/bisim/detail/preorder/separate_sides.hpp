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

  /// The left model, where the border states have a loop with an action of its own. States that
  /// `cheapest` relates there have the same answers in weak `minor`.
  [[nodiscard]] System<Number> marked_left() const { return marked(ids_below(left_count)); }
  [[nodiscard]] System<Number> marked_right() const { return marked(right_states()); }

  /// The cheapest ways of the right model, free of cost, to border states that have only that loop.
  /// States that are weakly bisimilar here get to the same mixtures of `classes`, at the same cost.
  [[nodiscard]] System<Number> ways_to_border(const Partition& classes, Monitor& monitor) const {
    const Border<Number> border(sides.system, sides.behaviour, monitor);
    System<Number> ways = marked(right_states(), [&](StateId state, TransitionId transition) {
      return border.is_cheapest_step(state, transition);
    });
    ValuePool<Number> least_costs;
    SequencePool labels;
    for (const StateId state : right_states()) {
      ways.labels[state - left_count] = labels.intern(std::array{
          classes.block_of(state - left_count), least_costs.intern(border.least_cost(state))});
    }
    return project(std::move(ways), {});
  }

  void merge_left(const Partition& classes, const Context<Number>& context) {
    std::vector<BlockId> blocks;
    for (const StateId state : sides.system.table.states()) {
      blocks.push_back(state < left_count ? classes.block_of(state) : state);
    }
    sides = sides.merged(Partition(std::move(blocks)));
    left_count = static_cast<Index>(classes.block_count());
    sides.thin_out(
        [&](StateId state) {
          return state < left_count ? std::optional(Step::strong_prob) : std::nullopt;
        },
        context);
  }

  /// For weak `minor`. The classes must be those of `ways_to_border`.
  [[nodiscard]] Sides<Number> with_right_merged(const Partition& classes,
                                                const Context<Number>& context) const {
    Sides<Number> result = sides.merged(
        on_the_right([&](StateId state) { return classes.block_of(state - left_count); }));
    thin_out_challenges(result, context);
    return result;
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

  [[nodiscard]] System<Number> marked(
      IdRange<> side, const std::function<bool(StateId, TransitionId)>& keeps = {}) const {
    const TransitionTable& table = sides.system.table;
    const Flags is_border = border_states(table, sides.behaviour);
    ActionId on_border = tau + 1;
    for (const ActionId action : table.action) on_border = std::max(on_border, action + 1);
    const auto image = [first = *side.begin()](StateId state) { return state - first; };
    System<Number> result{{}, {}, sides.system.values, sides.system.costs};
    for (const StateId state : side) {
      for (const TransitionId transition : table.transitions(state)) {
        if (!keeps || keeps(state, transition)) result.table.append(table, transition, image);
      }
      if (is_border[state] != 0) {
        result.table.all_branches.push_back({image(state), one_value});
        result.table.close_transition(on_border, no_cost);
      }
      result.table.close_state();
      result.labels.push_back(sides.behaviour.block_of(state));
    }
    return result;
  }

  /// A challenge is met if it is a sequence of others that start on the border and surely end
  /// there. A free loop makes that true of the empty sequence too.
  void thin_out_challenges(Sides<Number>& merged, const Context<Number>& context) const {
    const Border<Number> border(merged.system, merged.behaviour, context.monitor);
    TransitionTable looped;
    std::vector<bool> set_aside;
    for (const StateId state : merged.system.table.states()) {
      const bool is_thinned = state >= left_count && border.contains(state);
      for (const TransitionId transition : merged.system.table.transitions(state)) {
        looped.append(merged.system.table, transition, std::identity());
        set_aside.push_back(!is_thinned || !border.extended_cost(transition));
      }
      if (is_thinned) {
        looped.all_branches.push_back({state, one_value});
        looped.close_transition(tau, no_cost);
        set_aside.push_back(true);
      }
      looped.close_state();
    }
    merged.system.table = std::move(looped);
    merged.thin_out([](StateId) { return Step::weak; }, context, std::move(set_aside));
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
