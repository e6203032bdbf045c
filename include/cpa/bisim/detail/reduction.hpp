#pragma once

#include <array>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/choices.hpp>
#include <cpa/bisim/detail/digraph.hpp>
#include <cpa/bisim/detail/system.hpp>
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

/// The states among `chosen`, by block.
inline Adjacency members_among(const Partition& partition, const std::vector<bool>& chosen) {
  return {static_cast<Index>(partition.block_count()), [&](auto add) {
            for (const StateId state : ids_below(chosen.size())) {
              if (chosen[state]) add(partition.block_of(state), state);
            }
          }};
}

/// Calls `keep(block, state, transition, branches over blocks)`, block by block, for the first of
/// each kind among the transitions of the `speakers`. Those must between them do all that their
/// block does.
template <Scalar Number, class Keep>
void for_distinct_choices(const TransitionTable& table, ValuePool<Number>& values,
                          const Partition& partition, const std::vector<bool>& speakers,
                          const Keep& keep) {
  const Adjacency members = members_among(partition, speakers);
  const auto block_of = [&](StateId state) { return partition.block_of(state); };
  Choices<Number> choices(values);
  for (const BlockId block : ids_below(members.size())) {
    choices.clear();
    for (const StateId state : members[block]) {
      for (const TransitionId transition : table.transitions(state)) {
        const Index known = choices.size();
        if (choices.intern(table, transition, block_of) == known) {
          keep(block, state, transition, choices.branches(known));
        }
      }
    }
  }
}

/// The quotient of a system. It keeps every distinct choice, internal loops too.
template <Scalar Number>
System<Number> merge_blocks(System<Number> system, const Partition& partition,
                            const std::vector<bool>& speakers) {
  TransitionTable merged;
  for_distinct_choices(system.table, system.values, partition, speakers,
                       [&](BlockId block, StateId, TransitionId transition, auto branches) {
                         while (merged.state_count() < block) merged.close_state();
                         for (const StoredBranch branch : branches)
                           merged.all_branches.push_back(branch);
                         merged.close_transition(system.table.action[transition],
                                                 system.table.cost[transition]);
                       });
  while (merged.state_count() < partition.block_count()) merged.close_state();
  std::vector<Index> labels(partition.block_count());
  for (const StateId state : system.table.states()) {
    labels[partition.block_of(state)] = system.labels[state];
  }
  system.table = std::move(merged);
  system.labels = std::move(labels);
  return system;
}

/// A partition of the blocks of `fine`, as a partition of its states.
inline Partition coarsen(const Partition& fine, const Partition& of_blocks) {
  std::vector<BlockId> blocks(fine.state_count());
  for (const StateId state : ids_below(blocks.size())) {
    blocks[state] = of_blocks.block_of(fine.block_of(state));
  }
  return Partition(std::move(blocks));
}

/// Joins states with equal labels that reach each other over sure, free internal steps.
template <Scalar Number>
Partition free_cycles(const System<Number>& system) {
  const TransitionTable& table = system.table;
  const Components cycles = strongly_connected(Adjacency(table.state_count(), [&](auto add) {
    for (const StateId state : table.states()) {
      for (const TransitionId transition : table.transitions(state)) {
        const auto branches = table.branches(transition);
        if (system.is_free_internal(transition) && branches.size() == 1) {
          add(state, branches[0].target);
        }
      }
    }
  }));
  if (cycles.count == table.state_count()) return Partition(cycles.of);
  SequencePool keys;
  std::vector<BlockId> blocks;
  for (const StateId state : table.states()) {
    blocks.push_back(keys.intern(std::array{cycles.of[state], system.labels[state]}));
  }
  return Partition(std::move(blocks));
}

}  // namespace cpa::detail
