#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <cpa/support/id_table.hpp>

namespace cpa::detail {

using PackedWord = std::uint64_t;

/// Lays out a tuple of small numbers in machine words. No field straddles two.
class Packing {
 public:
  struct Field {
    Index word;
    unsigned shift;
    PackedWord mask;

    [[nodiscard]] PackedWord get(const PackedWord* tuple) const {
      return (tuple[word] >> shift) & mask;
    }
    void set(PackedWord* tuple, PackedWord value) const {
      tuple[word] ^= (get(tuple) ^ value) << shift;
    }
  };

  /// Adds a field for the numbers up to `greatest`.
  void add(std::uint32_t greatest) {
    const auto bits = static_cast<unsigned>(std::bit_width(greatest | 1U));
    if (used_ + bits > 64) {
      ++width_;
      used_ = 0;
    }
    fields_.push_back({width_ - 1, used_, (PackedWord{1} << bits) - 1});
    used_ += bits;
  }

  [[nodiscard]] const Field& operator[](std::size_t position) const { return fields_[position]; }
  /// In words.
  [[nodiscard]] Index width() const { return width_; }
  [[nodiscard]] std::size_t bit_count() const { return 64 * std::size_t{width_ - 1} + used_; }

 private:
  std::vector<Field> fields_;
  Index width_ = 1;
  unsigned used_ = 0;  // of the last word
};

/// Numbers packed tuples as they first appear, and stores them back to back.
///
/// There can be a hundred million, so a slot is half that of an `IdTable`: a table of 2^k slots
/// needs k bits for an id, and the other 32 - k hold part of the hash. Once a fair share of all
/// possible tuples is there, the tuple itself is the position, which is as small and faster.
class PackedTable {
 public:
  PackedTable() : PackedTable(0) {}
  /// For tuples that use so many bits, counted from the lowest of their first word.
  explicit PackedTable(std::size_t bit_count)
      : width_(static_cast<Index>(std::max<std::size_t>((bit_count + 63) / 64, 1))),
        bit_count_(bit_count) {
    rebuild(64);
  }

  static std::uint64_t hash(const PackedWord* tuple, Index width) {
    std::uint64_t value = scramble(tuple[0]);
    for (Index i = 1; i < width; ++i) value = hash_combine(value, tuple[i]);
    return value;
  }

  [[nodiscard]] Index size() const { return size_; }
  /// Valid until the next `intern`.
  [[nodiscard]] const PackedWord* operator[](Index id) const {
    return words_.data() + std::size_t{id} * width_;
  }

  /// Starts to load what `intern` will need for this tuple.
  void prefetch(const PackedWord* tuple, std::uint64_t its_hash) const {
    __builtin_prefetch(&slots_[home(tuple, its_hash)]);
  }

  [[gnu::always_inline]] Index intern(const PackedWord* tuple, std::uint64_t its_hash) {
    Index& slot = slots_[position(tuple, its_hash)];
    if (slot != empty) return (slot & id_mask_) - 1;
    for (Index i = 0; i < width_; ++i) words_.push_back(tuple[i]);
    slot = tag(its_hash) | ++size_;
    if (!is_direct_ && 2 * std::size_t{size_} > slots_.size()) rebuild(2 * slots_.size());
    return size_ - 1;
  }
  Index intern(const PackedWord* tuple) { return intern(tuple, hash(tuple, width_)); }

  /// `no_index` if the tuple is not there.
  [[nodiscard]] Index find(const PackedWord* tuple) const {
    return (slots_[position(tuple, hash(tuple, width_))] & id_mask_) - 1;
  }

  /// All tuples. The table is spent afterwards.
  std::vector<PackedWord> release() {
    slots_ = std::vector<Index>();
    return std::move(words_);
  }

 private:
  static constexpr Index empty = 0;  // so a slot holds its id plus 1

  [[nodiscard]] Index tag(std::uint64_t hash) const {
    return static_cast<Index>(hash >> 32U) & ~id_mask_;
  }
  [[nodiscard]] std::size_t home(const PackedWord* tuple, std::uint64_t hash) const {
    return is_direct_ ? tuple[0] : hash & (slots_.size() - 1);
  }
  [[nodiscard]] bool is(Index id, const PackedWord* tuple) const {
    const PackedWord* const stored = (*this)[id];
    PackedWord difference = stored[0] ^ tuple[0];
    for (Index i = 1; i < width_; ++i) difference |= stored[i] ^ tuple[i];
    return difference == 0;
  }

  [[nodiscard, gnu::always_inline]] std::size_t position(const PackedWord* tuple,
                                                         std::uint64_t hash) const {
    if (is_direct_) return tuple[0];
    for (std::size_t at = home(tuple, hash);; at = (at + 1) & (slots_.size() - 1)) {
      const Index slot = slots_[at];
      if (slot == empty) return at;
      if ((slot & ~id_mask_) == tag(hash) && is((slot & id_mask_) - 1, tuple)) return at;
    }
  }

  [[gnu::noinline]] void rebuild(std::size_t slot_count) {
    is_direct_ = bit_count_ < 32 && (std::size_t{1} << bit_count_) <= 4 * slot_count;
    id_mask_ = is_direct_ ? no_index : static_cast<Index>(slot_count - 1);
    slots_ = std::vector<Index>();  // the tuples tell all, so the old table goes first
    slots_.resize(is_direct_ ? std::size_t{1} << bit_count_ : slot_count);
    constexpr Index lead = 32;
    for (Index id = 0; id < size_; ++id) {
      if (size_ - id > lead) prefetch((*this)[id + lead], hash((*this)[id + lead], width_));
      const std::uint64_t its_hash = hash((*this)[id], width_);
      slots_[position((*this)[id], its_hash)] = tag(its_hash) | (id + 1);
    }
  }

  Index width_;
  std::size_t bit_count_;
  std::vector<PackedWord> words_;
  Index size_ = 0;
  std::vector<Index> slots_;
  Index id_mask_ = 0;
  bool is_direct_ = false;
};

}  // namespace cpa::detail
