#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include <cpa/model/ids.hpp>

namespace cpa {

using BlockId = std::uint32_t;

/// An equivalence on the states 0, ..., n - 1. Blocks are numbered in the order of their least
/// states, so equal equivalences are equal values.
class Partition {
 public:
  Partition() = default;

  /// States share a block when they have the same key.
  explicit Partition(std::vector<std::uint32_t> keys) : block_(std::move(keys)) {
    // Keys are nearly always below the number of states, and then need no hashing.
    constexpr BlockId none = ~BlockId{0};
    std::vector<BlockId> of_small_key;
    std::map<std::uint32_t, BlockId> of_large_key;
    for (auto& key : block_) {
      const bool small = key / 4 <= block_.size();
      if (small && key >= of_small_key.size()) of_small_key.resize(std::size_t{key} + 1, none);
      BlockId& block =
          small ? of_small_key[key] : of_large_key.try_emplace(key, none).first->second;
      if (block == none) block = static_cast<BlockId>(block_count_++);
      key = block;
    }
  }

  [[nodiscard]] std::size_t state_count() const { return block_.size(); }
  [[nodiscard]] std::size_t block_count() const { return block_count_; }
  [[nodiscard]] BlockId block_of(StateId state) const { return block_[state]; }

  /// The states of each block, ascending.
  [[nodiscard]] std::vector<std::vector<StateId>> blocks() const {
    std::vector<std::vector<StateId>> members(block_count_);
    for (StateId state = 0; state < block_.size(); ++state) members[block_[state]].push_back(state);
    return members;
  }

  /// Whether two states share a block, so that a partition serves as a `StateRelation`.
  bool operator()(StateId a, StateId b) const { return block_[a] == block_[b]; }
  friend bool operator==(const Partition&, const Partition&) = default;

 private:
  std::vector<BlockId> block_;
  std::size_t block_count_ = 0;
};

}  // namespace cpa
