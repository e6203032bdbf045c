#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include <cpa/model/ids.hpp>
#include <cpa/support/id_table.hpp>

namespace cpa::detail {

/// Numbers tuples of states as they first appear. A tuple is packed into as few words as hold it,
/// which for most products is one.
class TupleTable {
 public:
  using Key = std::vector<std::uint64_t>;

  TupleTable() = default;

  /// `sizes` gives the number of states of each part.
  explicit TupleTable(const std::vector<std::size_t>& sizes) {
    unsigned used = 0;
    for (const std::size_t size : sizes) {
      const auto bits = static_cast<unsigned>(std::bit_width((size - 1) | 1U));
      if (used + bits > 64) {
        ++width_;
        used = 0;
      }
      fields_.push_back({width_ - 1, used, (std::uint64_t{1} << bits) - 1});
      used += bits;
    }
    if (width_ == 1 && used <= 32) key_count_ = std::uint64_t{1} << used;
  }

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] Key blank() const { return Key(width_); }

  void load(StateId tuple, Key& key) const { key.assign(words(tuple), words(tuple) + width_); }
  void set(Key& key, std::size_t part, StateId state) const {
    const Field field = fields_[part];
    key[field.word] &= ~(field.mask << field.shift);
    key[field.word] |= std::uint64_t{state} << field.shift;
  }
  [[nodiscard]] StateId get(StateId tuple, std::size_t part) const {
    const Field field = fields_[part];
    return static_cast<StateId>((words(tuple)[field.word] >> field.shift) & field.mask);
  }

  StateId intern(const Key& key) {
    StateId id = size_;
    if (by_key_.empty()) {
      id = table_.insert(hash(key), [&](Index known) { return is(known, key); }).first;
    } else if (by_key_[key[0]] == no_state) {
      by_key_[key[0]] = id;
    } else {
      return by_key_[key[0]];
    }
    if (id < size_) return id;
    words_.insert(words_.end(), key.begin(), key.end());
    if (++size_ == key_count_ / 16) index_directly();
    return id;
  }
  /// `no_state` if the tuple is not there.
  [[nodiscard]] StateId find(const Key& key) const {
    if (!by_key_.empty()) return by_key_[key[0]];
    return table_.find(hash(key), [&](Index known) { return is(known, key); });
  }

 private:
  struct Field {
    Index word;
    unsigned shift;
    std::uint64_t mask;
  };

  /// Once a fair share of all tuples is there, an array is as small as a hash table, and faster.
  void index_directly() {
    table_ = {};
    by_key_.assign(key_count_, no_state);
    for (StateId tuple = 0; tuple < size_; ++tuple) by_key_[words_[tuple]] = tuple;
  }

  static std::uint64_t hash(const Key& key) {
    std::uint64_t value = 0;
    for (const std::uint64_t word : key) value = hash_combine(value, word);
    return value;
  }
  [[nodiscard]] const std::uint64_t* words(StateId tuple) const {
    return words_.data() + std::size_t{tuple} * width_;
  }
  [[nodiscard]] bool is(StateId tuple, const Key& key) const {
    return width_ == 1 ? words_[tuple] == key[0] : std::equal(key.begin(), key.end(), words(tuple));
  }

  std::vector<Field> fields_;
  Index width_ = 1;
  std::vector<std::uint64_t> words_;
  Index size_ = 0;
  IdTable table_;
  std::uint64_t key_count_ = 0;  // 0 if there are too many to index directly
  std::vector<StateId> by_key_;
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
