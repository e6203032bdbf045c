#pragma once

#include <cstddef>
#include <vector>

#include <cpa/model/detail/packed_table.hpp>
#include <cpa/model/ids.hpp>

namespace cpa::detail {

/// Numbers tuples of states as they first appear. A tuple is packed into as few words as hold it,
/// which for most products is one.
class TupleTable {
 public:
  using Key = std::vector<PackedWord>;

  TupleTable() = default;

  /// `sizes` gives the number of states of each part.
  explicit TupleTable(const std::vector<std::size_t>& sizes) {
    for (const std::size_t size : sizes) packing_.add(static_cast<StateId>(size - 1));
    table_ = PackedTable(packing_.bit_count());
  }

  [[nodiscard]] Index size() const { return table_.size(); }
  [[nodiscard]] Key blank() const { return Key(packing_.width()); }

  void load(StateId tuple, Key& key) const { key.assign(table_[tuple], table_[tuple + 1]); }
  void set(Key& key, std::size_t part, StateId state) const {
    packing_[part].set(key.data(), state);
  }
  [[nodiscard]] StateId get(StateId tuple, std::size_t part) const {
    return static_cast<StateId>(packing_[part].get(table_[tuple]));
  }

  StateId intern(const Key& key) { return table_.intern(key.data()); }
  /// `no_state` if the tuple is not there.
  [[nodiscard]] StateId find(const Key& key) const { return table_.find(key.data()); }

 private:
  Packing packing_;
  PackedTable table_;
};

/// Steps `digits`, which start as zeros, to the next way of picking one item from each list. False
/// after the last, when they are zeros again.
template <class Lists>
bool next_pick(std::vector<Index>& digits, const Lists& lists) {
  for (std::size_t i = digits.size(); i-- > 0;) {
    if (++digits[i] < lists[i].size()) return true;
    digits[i] = 0;
  }
  return false;
}

}  // namespace cpa::detail
