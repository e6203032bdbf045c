#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <span>
#include <utility>
#include <vector>

#include <cpa/graph/components.hpp>
#include <cpa/lp/detail/solver_ref.hpp>
#include <cpa/model/detail/transition_table.hpp>
#include <cpa/model/partition.hpp>

namespace cpa::detail {

/// Refines a partition until states that share a block have equal keys, where a state's key depends
/// on the blocks of its successors.
///
/// A round looks only at dirty states, the predecessors of those that changed block, so a model
/// that needs a million rounds does not pay for a million passes. A dirty state reaches a new
/// block, so it differs from all clean ones. The largest piece keeps its number, so a state changes
/// block at most log n times, as in Hopcroft's algorithm.
///
/// Time goes to cache misses. So a large round takes states in the order they are stored, and
/// blocks keep no exact member lists: a state that leaves is struck off only when the list is next
/// needed. The loops are flattened, because a compiler stops inlining in a large program.
class RoundRefinement {
 public:
  RoundRefinement(const TransitionTable& table, const Partition& start, Monitor& monitor)
      : table_(table),
        monitor_(monitor),
        blocks_(start.block_count()),
        is_dirty_(table.state_count() / 64 + 1) {
    block_.reserve(table.state_count());
    for (const StateId state : table.states()) {
      block_.push_back(start.block_of(state));
      ++blocks_[block_.back()].size;
      has_wide_state_ = has_wide_state_ || is_wide(state);
    }
    list_members();
  }

  [[nodiscard]] BlockId operator()(StateId state) const { return block_[state]; }
  [[nodiscard]] const std::vector<BlockId>& by_state() const { return block_; }
  [[nodiscard]] Index block_count() const { return size_of(blocks_); }
  [[nodiscard]] Index size(BlockId block) const { return blocks_[block].size; }
  [[nodiscard]] Partition partition() && { return Partition(std::move(block_)); }
  [[nodiscard]] std::vector<StateId> members(BlockId block) const {
    const auto listed =
        std::span(listed_).subspan(blocks_[block].first_listed, blocks_[block].listed);
    std::vector<StateId> members;
    std::copy_if(listed.begin(), listed.end(), std::back_inserter(members),
                 [&](StateId state) { return block_[state] == block; });
    return members;
  }

  /// Starts from the blocks for which `unstable` holds. `compute(states, keys)` fills in the keys,
  /// which are compared within one call only.
  template <class Unstable, class Compute>
  void refine(const Unstable& unstable, const Compute& compute) {
    for (const StateId state : table_.states()) {
      if (unstable(block_[state])) make_dirty(state);
    }
    for (std::vector<std::uint64_t> keys; begin_round();) {
      keys.resize(round_.size());
      compute(round(), std::span<std::uint64_t>(keys));
      for_each_branch_into(split(keys), [&](StateId source, StateId) { make_dirty(source); });
    }
  }

  // The steps of `refine`, for a caller that decides by itself which states are dirty and which
  // of them part from their blocks.

  [[nodiscard]] bool is_dirty(StateId state) const {
    return (is_dirty_[state / 64] >> state % 64 & 1U) != 0;
  }
  void make_dirty(StateId state) {
    if (is_dirty(state)) return;
    flag(state);
    dirty_.push_back(state);
  }

  /// Takes dirty states that are not alone in their blocks. False if there are none.
  [[gnu::flatten]] bool begin_round() {
    round_.clear();
    while (round_.empty() && !(dirty_.empty() && postponed_.empty())) {
      const bool release = dirty_.empty();
      if (release) {
        dirty_.swap(postponed_);
        for (const StateId state : dirty_) blocks_[block_[state]].largest_group = no_index;
      }
      sort_dirty();
      bool any_held = !postponed_.empty();
      for (const StateId state : dirty_) {
        Block& block = blocks_[block_[state]];
        if (block.size == 1) {
          clean(state);
          continue;
        }
        round_.push_back(state);
        if (release || !has_wide_state_ || !is_wide(state)) continue;
        block.largest_group = held;
        any_held = true;
      }
      dirty_.clear();
      if (!any_held) continue;
      const auto waits = [&](StateId state) {
        return blocks_[block_[state]].largest_group == held;
      };
      std::copy_if(round_.begin(), round_.end(), std::back_inserter(postponed_), waits);
      std::erase_if(round_, waits);
    }
    return !round_.empty();
  }
  [[nodiscard]] std::span<const StateId> round() const { return round_; }

  /// Takes these states for the round's, and leaves the old ones in their place.
  void replace_round(std::vector<StateId>& states) {
    for (const StateId state : round_) clean(state);
    round_.swap(states);
    for (const StateId state : round_) flag(state);
  }

  /// Parts the round's states from the others, and from each other by their keys, which it
  /// overwrites. Returns the states that are now in new blocks.
  std::span<const StateId> split(std::span<std::uint64_t> keys) {
    monitor_.tick(blocks_.size());
    form_groups(keys);
    number_groups();
    move_states(keys);
    return moved_;
  }

  /// Those that the last split has made.
  [[nodiscard]] IdRange<> new_blocks() const {
    return {block_count() - size_of(origins_), block_count()};
  }
  /// For a new block: the one that it was part of.
  [[nodiscard]] BlockId origin(BlockId block) const {
    return origins_[origins_.size() - (blocks_.size() - block)];
  }

  /// Calls `visit(source, target)`.
  template <class Visit>
  [[gnu::flatten]] void for_each_branch_into(std::span<const StateId> targets, const Visit& visit) {
    if (!targets.empty() && predecessors_.size() == 0) {
      predecessors_ = Adjacency(table_.state_count(), [&](auto add) {
        for (const StateId state : table_.states()) {
          for (const StoredBranch branch : table_.branches_from(state)) add(branch.target, state);
        }
      });
    }
    for (const Index i : ids_below(targets.size())) {
      if (i + 16 < targets.size()) predecessors_.prefetch(targets[i + 16]);
      if (i + 8 < targets.size()) __builtin_prefetch(predecessors_[targets[i + 8]].data());
      for (const StateId source : predecessors_[targets[i]]) visit(source, targets[i]);
    }
  }

 private:
  struct Block {
    Index size = 0;
    Index first_listed = 0;  // its members, among some former ones
    Index listed = 0;
    Index largest_group = no_index;  // in this round; or `held`, until it is released
  };
  struct Group {
    std::uint64_t key;
    BlockId block;  // the old one, and then the new
    Index size = 0;
  };
  /// A block with so wide a dirty state waits until the others are stable. Otherwise a fan over a
  /// long chain would be looked at once for each link.
  static constexpr std::size_t wide = 256;
  static constexpr Index held = no_index - 1;  // as `largest_group`

  [[nodiscard]] bool is_wide(StateId state) const {
    return table_.branches_from(state).size() > wide;
  }
  void flag(StateId state) { is_dirty_[state / 64] |= std::uint64_t{1} << state % 64; }
  void clean(StateId state) { is_dirty_[state / 64] &= ~(std::uint64_t{1} << state % 64); }

  void list_members() {
    Index end = 0;
    for (Block& block : blocks_) {
      block.first_listed = std::exchange(end, end + block.size);
      block.listed = 0;
    }
    listed_.resize(end);
    for (const StateId state : table_.states()) enlist(state);
  }
  void enlist(StateId state) {
    Block& block = blocks_[block_[state]];
    listed_[block.first_listed + block.listed++] = state;
  }

  void sort_dirty() {
    if (dirty_.size() < is_dirty_.size() / 16 || dirty_.size() < postponed_.size()) return;
    for (const StateId state : postponed_) clean(state);
    dirty_.clear();
    for (const Index word : ids_below(is_dirty_.size())) {
      for (std::uint64_t bits = is_dirty_[word]; bits != 0; bits &= bits - 1) {
        dirty_.push_back(64 * word + static_cast<Index>(std::countr_zero(bits)));
      }
    }
    for (const StateId state : postponed_) flag(state);
  }

  /// Replaces each key by the number of its group. Block sizes then count the clean states.
  [[gnu::flatten]] void form_groups(std::span<std::uint64_t> keys) {
    constexpr std::uint64_t step = 0x9e3779b97f4a7c15U;
    group_ids_.clear(std::min(2 * groups_.size(), round_.size()));
    groups_.clear();
    for (const Index i : ids_below(round_.size())) {
      const BlockId block = block_[round_[i]];
      const std::uint64_t key = keys[i];
      const auto [group, added] = group_ids_.insert(
          (key + block * step) * step >> 32U,
          [&](Index known) { return groups_[known].key == key && groups_[known].block == block; });
      if (added) groups_.push_back({key, block});
      ++groups_[group].size;
      keys[i] = group;
    }
    for (const Index group : ids_below(groups_.size())) {
      Block& block = blocks_[groups_[group].block];
      block.size -= groups_[group].size;
      if (block.largest_group == no_index ||
          groups_[block.largest_group].size < groups_[group].size) {
        block.largest_group = group;
      }
    }
  }

  BlockId add_block(BlockId origin, Index size) {
    origins_.push_back(origin);
    blocks_.push_back({size, size_of(listed_)});
    listed_.resize(listed_.size() + size);
    return size_of(blocks_) - 1;
  }

  void move(StateId state, BlockId block) {
    block_[state] = block;
    enlist(state);
    moved_.push_back(state);
  }

  void number_groups() {
    moved_.clear();
    origins_.clear();
    for (const Index id : ids_below(groups_.size())) {
      Group& group = groups_[id];
      const BlockId old = group.block;
      const bool largest = blocks_[old].largest_group == id;
      if (largest) blocks_[old].largest_group = no_index;
      if (!largest || group.size <= blocks_[old].size) {
        group.block = add_block(old, group.size);
      } else if (const Index clean_count = std::exchange(blocks_[old].size, group.size);
                 clean_count > 0) {
        move_clean_states(old, add_block(old, clean_count));
      }
    }
  }

  void move_clean_states(BlockId from, BlockId to) {
    Block& block = blocks_[from];
    const Index first = block.first_listed;
    for (const Index at : IdRange<>(first, first + std::exchange(block.listed, 0))) {
      const StateId state = listed_[at];
      if (block_[state] != from) continue;
      if (is_dirty(state)) {
        enlist(state);
      } else {
        move(state, to);
      }
    }
  }

  [[gnu::flatten]] void move_states(std::span<const std::uint64_t> groups) {
    for (const Index i : ids_below(round_.size())) {
      const StateId state = round_[i];
      clean(state);
      if (groups_[groups[i]].block != block_[state]) move(state, groups_[groups[i]].block);
    }
    if (listed_.size() > 2 * block_.size()) list_members();
  }

  const TransitionTable& table_;
  Monitor& monitor_;
  bool has_wide_state_ = false;
  Adjacency predecessors_;
  std::vector<BlockId> block_;  // by state
  std::vector<Block> blocks_;
  std::vector<StateId> listed_;
  std::vector<std::uint64_t> is_dirty_;  // a bit for each state
  std::vector<StateId> dirty_;
  std::vector<StateId> postponed_;

  std::vector<StateId> round_;
  IdTable group_ids_;
  std::vector<Group> groups_;
  std::vector<StateId> moved_;
  std::vector<BlockId> origins_;
};

}  // namespace cpa::detail
