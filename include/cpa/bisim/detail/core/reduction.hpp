#pragma once

#include <array>
#include <cstdint>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/choices.hpp>
#include <cpa/bisim/detail/core/forms.hpp>
#include <cpa/bisim/detail/core/system.hpp>
#include <cpa/graph/end_components.hpp>
#include <cpa/model/partition.hpp>

namespace cpa::detail {

/// The least state of each block.
inline std::vector<bool> first_members(const Partition& partition) {
  std::vector<bool> first(partition.state_count());
  BlockId next = 0;
  for (const StateId state : ids_below(first.size())) {
    first[state] = partition.block_of(state) == next;
    if (first[state]) ++next;
  }
  return first;
}

struct Bisimilarity {
  Partition partition;
  /// States that between them do all that their blocks do.
  std::vector<bool> representatives;
};

/// How a quotient has a transition: lifted to blocks, or as its form.
enum class Shape : std::uint8_t { lifted, form };

/// Calls `keep(block, transition, cost, branches over blocks)`, block by block, for the first of
/// each kind among the transitions of the `representatives`.
template <Scalar Number, class Keep>
void for_distinct_choices(Observed<Number>& model, const Partition& partition,
                          const std::vector<bool>& representatives, Shape shape, const Keep& keep) {
  const Adjacency members(static_cast<Index>(partition.block_count()), [&](auto add) {
    for (const StateId state : model.table.states()) {
      if (representatives[state]) add(partition.block_of(state), state);
    }
  });
  const auto block_of = [&](StateId state) { return partition.block_of(state); };
  Choices<Number> choices(model.values);
  for (const BlockId block : ids_below(members.size())) {
    const bool has_one =
        members[block].size() == 1 && model.table.transitions(members[block].front()).size() == 1;
    if (!has_one) choices.clear();
    for (const StateId state : members[block]) {
      for (const TransitionId transition : model.table.transitions(state)) {
        const ActionId action = model.action(transition);
        auto& branches = choices.lift(model.table.branches(transition), block_of);
        CostId cost = model.cost(transition);
        if (shape == Shape::form) cost = make_form(model, block, action, cost, branches);
        const Index known = choices.size();
        if (has_one || choices.intern(action, cost, branches) == known) {
          keep(block, transition, cost, branches);
        }
      }
    }
  }
}

/// The quotient as a system. It keeps every distinct choice, internal loops too.
template <Scalar Number>
System<Number> merge_blocks(Observed<Number> model, const Partition& partition,
                            const std::vector<bool>& representatives, Shape shape = Shape::lifted) {
  TransitionTable merged;
  for_distinct_choices(
      model, partition, representatives, shape,
      [&](BlockId block, TransitionId transition, CostId cost, const auto& branches) {
        while (merged.state_count() < block) merged.close_state();
        for (const StoredBranch branch : branches) merged.all_branches.push_back(branch);
        merged.close_transition(model.action(transition), cost);
      });
  while (merged.state_count() < partition.block_count()) merged.close_state();
  std::vector<Index> labels(partition.block_count());
  for (const StateId state : model.table.states())
    labels[partition.block_of(state)] = model.labels[state];
  return {std::move(merged), std::move(labels), std::move(model.values), std::move(model.costs)};
}

template <Scalar Number>
System<Number> merge_all(const System<Number>& system, const Partition& partition) {
  return merge_blocks(observe(system), partition, std::vector<bool>(partition.state_count(), true));
}

/// A partition that is coarser than `fine`, as a partition of its blocks.
inline Partition on_blocks(const Partition& coarse, const Partition& fine) {
  std::vector<BlockId> blocks(fine.block_count());
  for (const StateId state : ids_below(fine.state_count())) {
    blocks[fine.block_of(state)] = coarse.block_of(state);
  }
  return Partition(std::move(blocks));
}

/// A partition of the blocks of `fine`, as a partition of its states.
inline Partition coarsen(const Partition& fine, const Partition& of_blocks) {
  std::vector<BlockId> blocks(fine.state_count());
  for (const StateId state : ids_below(blocks.size())) {
    blocks[state] = of_blocks.block_of(fine.block_of(state));
  }
  return Partition(std::move(blocks));
}

/// The states that reach each other almost surely by free internal steps.
template <Scalar Number>
Components free_end_components(const System<Number>& system) {
  return end_components(
      {system.table, [&](StateId, TransitionId step) { return system.is_free_internal(step); }});
}

/// Joins the states of a component that have equal labels.
inline Partition with_equal_labels(const Components& components, const std::vector<Index>& labels) {
  if (components.count == labels.size()) return Partition(components.of);
  SequencePool keys;
  std::vector<BlockId> blocks;
  for (const StateId state : ids_below(labels.size())) {
    blocks.push_back(keys.intern(std::array{components.of[state], labels[state]}));
  }
  return Partition(std::move(blocks));
}

template <Scalar Number>
Partition free_cycles(const System<Number>& system) {
  return with_equal_labels(free_end_components(system), system.labels);
}

}  // namespace cpa::detail
