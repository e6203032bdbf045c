#pragma once

#include <algorithm>
#include <bit>
#include <vector>

#include <cpa/model/detail/packed_table.hpp>

namespace cpa::detail::language {

/// Some of a program's conditions: as bits, or where there are very many to choose from, as a list.
struct Selection {
  std::vector<PackedWord> bits;  ///< none if it is a list
  std::vector<Index> list{};     ///< in order

  [[nodiscard]] bool is_list() const { return bits.empty(); }

  /// Visits the members from `first` up to `last`.
  template <class Visit>
  [[gnu::always_inline]] void for_each(Index first, Index last, const Visit& visit) const {
    if (is_list()) {
      auto member = std::lower_bound(list.begin(), list.end(), first);
      for (; member != list.end() && *member < last; ++member) visit(*member);
      return;
    }
    for (; first < last && (first = next(first, last)) < last; ++first) visit(first);
  }

 private:
  /// The least bit from `first` on. It is at least `last` if none is below that.
  [[nodiscard]] Index next(Index first, Index last) const {
    Index word = first / 64;
    PackedWord rest = bits[word] & (~PackedWord{0} << (first % 64));
    while (rest == 0) {
      if (64 * ++word >= last) return last;
      rest = bits[word];
    }
    return 64 * word + static_cast<Index>(std::countr_zero(rest));
  }
};

}  // namespace cpa::detail::language
