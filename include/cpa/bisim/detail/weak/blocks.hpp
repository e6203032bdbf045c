#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include <cpa/graph/components.hpp>
#include <cpa/model/partition.hpp>

namespace cpa::detail {

/// Told of a block that was split, and of its new pieces, of which there may be none.
using OnSplit = std::function<void(BlockId, IdRange<>)>;

/// A partition under refinement. Each block is a slice of one array, with its marked states first.
/// A split takes time for the marked states and the smaller pieces only, and the largest piece
/// keeps the block's number, so a state changes number at most log n times.
class Blocks {
 public:
  explicit Blocks(const Partition& start) : position_(start.state_count()) {
    for (const StateId state : ids_below(start.state_count()))
      block_.push_back(start.block_of(state));
    const Adjacency groups = group_by(block_, static_cast<Index>(start.block_count()));
    members_.reserve(block_.size());
    for (const BlockId block : ids_below(groups.size())) {
      slices_.push_back({size_of(members_), 0, size_of(groups[block])});
      for (const StateId state : groups[block]) {
        position_[state] = size_of(members_);
        members_.push_back(state);
      }
    }
  }

  [[nodiscard]] Index count() const { return size_of(slices_); }
  [[nodiscard]] BlockId operator()(StateId state) const { return block_[state]; }
  [[nodiscard]] std::span<const BlockId> by_state() const { return block_; }
  [[nodiscard]] Index size(BlockId block) const { return slices_[block].size; }
  [[nodiscard]] bool is_alone(StateId state) const { return size(block_[state]) == 1; }

  /// Marking and splitting reorder these.
  [[nodiscard]] std::span<const StateId> members(BlockId block) const {
    return {members_.data() + slices_[block].first, slices_[block].size};
  }
  [[nodiscard]] std::span<const StateId> marked(BlockId block) const {
    return members(block).first(slices_[block].marked);
  }
  /// Where a state is among its block's members.
  [[nodiscard]] Index offset(StateId state) const {
    return position_[state] - slices_[block_[state]].first;
  }

  /// Says whether this is the first mark in the state's block. A state that is alone takes none.
  bool mark(StateId state) {
    Slice& slice = slices_[block_[state]];
    const Index boundary = slice.first + slice.marked;
    if (slice.size == 1 || position_[state] < boundary) return false;
    place(members_[boundary], position_[state]);
    place(state, boundary);
    return ++slice.marked == 1;
  }
  void mark_all(BlockId block) { slices_[block].marked = slices_[block].size; }

  /// Groups the marked states by `key(state)`, makes the unmarked ones a group of their own, and
  /// clears the marks. Returns the new blocks.
  template <class Key>
  IdRange<> split(BlockId block, const Key& key) {
    const Slice whole = slices_[block];
    keyed_.clear();
    bool uniform = true;
    for (const StateId state : marked(block)) {
      keyed_.push_back({key(state), state});
      uniform = uniform && keyed_.back().key == keyed_.front().key;
    }
    if (!uniform) {
      std::sort(keyed_.begin(), keyed_.end(), [](Keyed a, Keyed b) { return a.key < b.key; });
    }
    pieces_.clear();
    for (const Index i : ids_below(keyed_.size())) {
      if (i == 0 || keyed_[i].key != keyed_[i - 1].key) pieces_.push_back({whole.first + i, 0, 0});
      ++pieces_.back().size;
      if (!uniform) place(keyed_[i].state, whole.first + i);
    }
    if (whole.marked < whole.size) {
      pieces_.push_back({whole.first + whole.marked, 0, whole.size - whole.marked});
    }

    const Index first_new = count();
    const auto largest = std::max_element(pieces_.begin(), pieces_.end(),
                                          [](Slice a, Slice b) { return a.size < b.size; });
    slices_[block] = *largest;
    pieces_.erase(largest);
    for (const Slice piece : pieces_) {
      slices_.push_back(piece);
      for (const StateId state : members(count() - 1)) block_[state] = count() - 1;
    }
    return {first_new, count()};
  }

  [[nodiscard]] Partition partition() const { return Partition(block_); }

 private:
  struct Slice {
    Index first;
    Index marked;
    Index size;
  };
  struct Keyed {
    std::uint64_t key;
    StateId state;
  };

  void place(StateId state, Index position) {
    members_[position] = state;
    position_[state] = position;
  }

  std::vector<BlockId> block_;   // by state
  std::vector<Index> position_;  // by state
  std::vector<StateId> members_;
  std::vector<Slice> slices_;  // by block
  std::vector<Keyed> keyed_;
  std::vector<Slice> pieces_;
};

/// Splits every block by `key(state)`.
template <class Key>
void split_all(Blocks& blocks, const Key& key, const OnSplit& on_split) {
  for (const BlockId block : ids_below(blocks.count())) {
    if (blocks.size(block) == 1) continue;
    blocks.mark_all(block);
    on_split(block, blocks.split(block, key));
  }
}

}  // namespace cpa::detail
