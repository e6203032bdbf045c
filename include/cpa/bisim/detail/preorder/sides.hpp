#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/initial.hpp>
#include <cpa/bisim/detail/core/reduction.hpp>
#include <cpa/bisim/detail/preorder/thinning.hpp>
#include <cpa/model/reachable.hpp>

namespace cpa::detail {

/// What a directed relation is played on: two models in one system, and the bisimilarity W.
template <Scalar Number>
struct Sides {
  System<Number> system;
  Partition behaviour;
  InitialSets<Number> initial;
  std::vector<Index> member_counts{};  // by state, after merging

  /// Blocks must lie within those of W. A merged state has the transitions of all its members.
  [[nodiscard]] Sides merged(const Partition& blocks) const {
    Sides result{merge_all(system, blocks), on_blocks(behaviour, blocks), initial};
    result.initial.lift_to(blocks);
    result.member_counts.resize(blocks.block_count());
    for (const StateId state : system.table.states())
      ++result.member_counts[blocks.block_of(state)];
    return result;
  }

  /// Splits blocks by W. An equivalence with costs lies within it anyway, unless numbers are
  /// rounded.
  [[nodiscard]] Partition within_behaviour(const Partition& blocks) const {
    SequencePool both;
    std::vector<BlockId> finer;
    for (const StateId state : system.table.states()) {
      finer.push_back(both.intern(std::array{blocks.block_of(state), behaviour.block_of(state)}));
    }
    return Partition(std::move(finer));
  }

  /// After merging, thins out the states that are worth it: those that have many transitions, or
  /// stand for many.
  void thin_out(const std::function<std::optional<Step>(StateId)>& step_for,
                const Context<Number>& context) {
    constexpr Index few = 6;
    std::vector<std::optional<Step>> steps;
    for (const StateId state : system.table.states()) {
      const bool is_worth_it =
          system.table.transitions(state).size() > few || member_counts[state] > few;
      steps.push_back(is_worth_it ? step_for(state) : std::nullopt);
    }
    Thinning<Number>::apply(system, steps, context);
  }

  /// Whether a game could try all pairs within W, in about linear time.
  [[nodiscard]] bool has_few_pairs() const {
    const ReachableStates left = reachable_states(system.table, initial.left);
    const ReachableStates right = reachable_states(system.table, initial.right);
    std::vector<Index> defenders(behaviour.block_count());
    for (const StateId state : system.table.states()) {
      if (left(state) != no_state) ++defenders[behaviour.block_of(state)];
    }
    std::uint64_t pairs = 0;
    for (const StateId state : system.table.states()) {
      if (right(state) != no_state) pairs += defenders[behaviour.block_of(state)];
    }
    return pairs <= std::uint64_t{8U} * system.table.state_count();
  }
};

}  // namespace cpa::detail
