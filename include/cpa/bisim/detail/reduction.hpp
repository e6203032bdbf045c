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

/// Calls `keep(block, transition, branches over blocks)`, block by block, for the first of
/// each kind among the transitions of the `speakers`. Those must between them do all that their
/// block does.
template <Scalar Number, class Keep>
void for_distinct_choices(Observed<Number>& model, const Partition& partition,
                          const std::vector<bool>& speakers, const Keep& keep) {
  const Adjacency members = members_among(partition, speakers);
  const auto block_of = [&](StateId state) { return partition.block_of(state); };
  Choices<Number> choices(model.values);
  for (const BlockId block : ids_below(members.size())) {
    const auto first = model.table.transitions(members[block].front());
    if (members[block].size() == 1 && first.size() == 1) {
      keep(block, first[0], choices.lift(model.table.branches(first[0]), block_of));
      continue;
    }
    choices.clear();
    for (const StateId state : members[block]) {
      for (const TransitionId transition : model.table.transitions(state)) {
        const Index known = choices.size();
        if (choices.intern(model, transition, block_of) == known)
          keep(block, transition, choices.branches(known));
      }
    }
  }
}

/// The quotient as a system. It keeps every distinct choice, internal loops too.
template <Scalar Number>
System<Number> merge_blocks(Observed<Number> model, const Partition& partition,
                            const std::vector<bool>& speakers) {
  TransitionTable merged;
  for_distinct_choices(
      model, partition, speakers,
      [&](BlockId block, TransitionId transition, std::span<const StoredBranch> branches) {
        while (merged.state_count() < block) merged.close_state();
        for (const StoredBranch branch : branches) merged.all_branches.push_back(branch);
        merged.close_transition(model.action(transition), model.cost(transition));
      });
  while (merged.state_count() < partition.block_count()) merged.close_state();
  std::vector<Index> labels(partition.block_count());
  for (const StateId state : model.table.states())
    labels[partition.block_of(state)] = model.labels[state];
  return {std::move(merged), std::move(labels), std::move(model.values), std::move(model.costs)};
}

/// A partition of the blocks of `fine`, as a partition of its states.
inline Partition coarsen(const Partition& fine, const Partition& of_blocks) {
  std::vector<BlockId> blocks(fine.state_count());
  for (const StateId state : ids_below(blocks.size())) {
    blocks[state] = of_blocks.block_of(fine.block_of(state));
  }
  return Partition(std::move(blocks));
}

/// End components of the free internal steps: within one, states reach each other almost surely at
/// no cost. They are the largest ones unless that takes many rounds.
template <Scalar Number>
Components free_end_components(const System<Number>& system) {
  constexpr int patience = 4;
  const TransitionTable& table = system.table;
  std::vector<std::pair<StateId, TransitionId>> steps;
  for (const StateId state : table.states()) {
    for (const TransitionId step : table.transitions(state)) {
      if (system.is_free_internal(step)) steps.emplace_back(state, step);
    }
  }
  for (int round = 0;; ++round) {
    Components cycles = strongly_connected(Adjacency(table.state_count(), [&](auto add) {
      for (const auto& [state, step] : steps) {
        for (const StoredBranch branch : table.branches(step)) add(state, branch.target);
      }
    }));
    bool closed = true;
    std::erase_if(steps, [&](const auto& entry) {
      Index others = 0;
      Index outside = 0;
      for (const StoredBranch branch : table.branches(entry.second)) {
        if (branch.target != entry.first) ++others;
        if (cycles.of[branch.target] != cycles.of[entry.first]) ++outside;
      }
      closed = closed && (outside == 0 || outside == others);
      return outside > 0 || (round >= patience && others > 1);
    });
    if (closed) return cycles;
  }
}

/// Joins the states of each such component that have equal labels.
template <Scalar Number>
Partition free_cycles(const System<Number>& system) {
  const TransitionTable& table = system.table;
  const Components cycles = free_end_components(system);
  if (cycles.count == table.state_count()) return Partition(cycles.of);
  SequencePool keys;
  std::vector<BlockId> blocks;
  for (const StateId state : table.states()) {
    blocks.push_back(keys.intern(std::array{cycles.of[state], system.labels[state]}));
  }
  return Partition(std::move(blocks));
}

}  // namespace cpa::detail
