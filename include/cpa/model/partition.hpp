#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <cpa/model/ids.hpp>
#include <cpa/number/detail/id_table.hpp>

namespace cpa {

using BlockId = std::uint32_t;

/// An equivalence on the states 0, ..., n - 1. Blocks are numbered in the order of their least
/// states, so equal equivalences are equal values.
class Partition {
 public:
  Partition() = default;

  /// States share a block when they have the same key.
  explicit Partition(std::vector<std::uint32_t> keys) : block_(std::move(keys)) {
    detail::IdTable table;
    std::vector<std::uint32_t> key_of;
    for (auto& key : block_) {
      const auto [block, added] =
          table.insert(detail::scramble(key), [&](BlockId known) { return key_of[known] == key; });
      if (added) key_of.push_back(key);
      key = block;
    }
    block_count_ = table.size();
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
