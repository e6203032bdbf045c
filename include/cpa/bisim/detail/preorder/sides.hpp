#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/answer_search.hpp>
#include <cpa/bisim/detail/core/initial.hpp>
#include <cpa/bisim/detail/core/reduction.hpp>
#include <cpa/bisim/detail/preorder/border.hpp>
#include <cpa/model/reachable.hpp>

namespace cpa::detail {

/// What a directed relation is played on: two models in one system, and the bisimilarity W.
template <Scalar Number>
struct Sides {
  System<Number> system;
  Partition behaviour;
  InitialSets<Number> initial;

  /// Blocks must lie within those of W. A merged state has the transitions of all its members.
  [[nodiscard]] Sides merged(const Partition& blocks) const {
    Sides result{merge_all(system, blocks), on_blocks(behaviour, blocks), initial};
    result.initial.lift_to(blocks);
    return result;
  }

  /// With W for labels, so that a refinement starts from it.
  [[nodiscard]] System<Number> labelled_by_behaviour() const {
    System<Number> result = system;
    for (const StateId state : system.table.states())
      result.labels[state] = behaviour.block_of(state);
    return result;
  }

  /// Drops the transitions that earlier ones of their state answer at no greater cost. Merging
  /// leaves hundreds of those, and each would be a challenge and a column of every LP. States from
  /// `end` on are left alone.
  void thin_out(Step step, const Context<Number>& context, StateId end = no_state) {
    constexpr Index few = 6;
    constexpr Index nearby = 20;
    const TransitionTable& table = system.table;
    std::vector<bool> dropped;
    for (const StateId state : table.states()) {
      dropped.resize(table.first_transition[state + 1],
                     state < end && table.transitions(state).size() > few);
    }
    AnswerSearch<Number> search(system, step, Costs::cheapest, context);
    search.exclude(dropped);
    TransitionTable kept;
    for (const StateId state : table.states()) {
      for (const TransitionId transition : table.transitions(state)) {
        const auto branches = table.branches(transition);
        if (dropped[transition] && search.find(state, challenge_of(system, transition, branches),
                                               std::equal_to<>(), nearby)) {
          continue;
        }
        dropped[transition] = false;
        kept.append(table, transition, std::identity());
      }
      kept.close_state();
    }
    system.table = std::move(kept);
  }
};

/// Sides that share no state, so that each can be merged by itself. The left one comes first.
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
  [[nodiscard]] System<Number> left_with_border(const Border<Number>& border) const {
    const TransitionTable& table = sides.system.table;
    ActionId on_border = tau + 1;
    for (const ActionId action : table.action) on_border = std::max(on_border, action + 1);
    System<Number> left{{}, {}, sides.system.values, sides.system.costs};
    for (const StateId state : ids_below(left_count)) {
      for (const TransitionId transition : table.transitions(state)) {
        left.table.append(table, transition, std::identity());
      }
      if (border.contains(state)) {
        left.table.all_branches.push_back({state, one_value});
        left.table.close_transition(on_border, no_cost);
      }
      left.table.close_state();
      left.labels.push_back(sides.behaviour.block_of(state));
    }
    return left;
  }

  void merge_left(const Partition& classes) {
    std::vector<BlockId> blocks;
    for (const StateId state : sides.system.table.states()) {
      blocks.push_back(state < left_count ? classes.block_of(state) : state);
    }
    sides = sides.merged(Partition(std::move(blocks)));
    left_count = static_cast<Index>(classes.block_count());
  }

  /// One right state for each block of W. It challenges with all that any of them could, so whoever
  /// answers it answers them. With a border, it pays for the way there as they would.
  [[nodiscard]] Sides<Number> with_right_merged(const Border<Number>* border) const {
    Sides<Number> result = sides;
    System<Number>& system = result.system;
    std::vector<BlockId> blocks;
    for (const StateId state : system.table.states()) {
      blocks.push_back(state < left_count ? state : left_count + sides.behaviour.block_of(state));
      if (state < left_count || border == nullptr) continue;
      for (const TransitionId transition : system.table.transitions(state)) {
        if (const auto cost = border->extended_cost(transition)) {
          system.table.cost[transition] =
              system.costs.intern(std::array{system.values.intern(*cost)});
        }
      }
    }
    return result.merged(Partition(std::move(blocks)));
  }

  Sides<Number> sides;
  Index left_count = 0;

 private:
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
