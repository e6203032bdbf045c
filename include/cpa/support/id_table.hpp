#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include <cpa/support/hash.hpp>

namespace cpa::detail {

/// The index of anything that a model has many of. 32 bits halve the memory traffic.
using Index = std::uint32_t;
inline constexpr Index no_index = std::numeric_limits<Index>::max();

template <class Container>
Index size_of(const Container& container) {
  return static_cast<Index>(container.size());
}

/// Numbers distinct keys 0, 1, 2, ... as they first appear. The caller stores the keys, so a slot
/// is eight bytes. A hash only proposes a match; `matches` decides it.
class IdTable {
 public:
  /// The id of the key with this hash for which `matches(id)` holds, or else `no_index`.
  template <class Matches>
  [[nodiscard]] Index find(std::uint64_t hash, Matches matches) const {
    return slots_[position(static_cast<Index>(hash), matches)].id;
  }

  /// The same, but a missing key gets the next id. The flag says whether it is new.
  template <class Matches>
  std::pair<Index, bool> insert(std::uint64_t hash, Matches matches) {
    if (2 * std::size_t{size_} >= slots_.size()) grow();
    Slot& slot = slots_[position(static_cast<Index>(hash), matches)];
    if (slot.id != no_index) return {slot.id, false};
    slot = {static_cast<Index>(hash), size_};
    return {size_++, true};
  }

  [[nodiscard]] Index size() const { return size_; }

  /// Takes time for the keys that are expected, however large the table has been.
  void clear(std::size_t expected = 0) {
    slots_.assign(std::max(initial_slots, std::bit_ceil(2 * expected)), Slot{});
    size_ = 0;
  }

 private:
  static constexpr std::size_t initial_slots = 16;
  struct Slot {
    Index hash = 0;
    Index id = no_index;
  };

  template <class Matches>
  [[nodiscard]] std::size_t position(Index hash, Matches matches) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t at = hash & mask;
    while (slots_[at].id != no_index && !(slots_[at].hash == hash && matches(slots_[at].id))) {
      at = (at + 1) & mask;
    }
    return at;
  }

  void grow() {
    for (const Slot slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
      if (slot.id != no_index) slots_[position(slot.hash, [](Index) { return false; })] = slot;
    }
  }

  std::vector<Slot> slots_ = std::vector<Slot>(initial_slots);
  Index size_ = 0;
};

/// Numbers distinct sequences of indices as they first appear, and stores them back to back.
class SequencePool {
 public:
  Index intern(std::span<const Index> sequence) {
    std::uint64_t hash = 0;
    for (const Index item : sequence) hash = hash_combine(hash, item);
    const auto [id, added] = table_.insert(hash, [&](Index known) {
      const auto stored = (*this)[known];
      return std::equal(stored.begin(), stored.end(), sequence.begin(), sequence.end());
    });
    if (added) {
      items_.insert(items_.end(), sequence.begin(), sequence.end());
      first_.push_back(items_.size());
    }
    return id;
  }

  /// Valid until the next `intern`.
  [[nodiscard]] std::span<const Index> operator[](Index id) const {
    return {items_.data() + first_[id], first_[id + 1] - first_[id]};
  }
  [[nodiscard]] Index size() const { return table_.size(); }

  void clear() {
    table_.clear();
    items_.clear();
    first_.resize(1);
  }

 private:
  IdTable table_;
  std::vector<Index> items_;
  std::vector<std::size_t> first_{0};
};

}  // namespace cpa::detail
