#pragma once

#include <iterator>
#include <map>
#include <utility>
#include <vector>

#include <cpa/number/scalar.hpp>
#include <cpa/support/id_table.hpp>

namespace cpa::detail {

using ValueId = Index;
inline constexpr ValueId zero_value = 0;
inline constexpr ValueId one_value = 1;

/// Stores each distinct number once. Real models have few, so branches hold ids and compare them.
template <Scalar Number>
class ValuePool {
 public:
  ValuePool() {
    intern(Number(0));
    intern(Number(1));
  }

  ValueId intern(Number value) {
    const auto [id, added] =
        table_.insert(hash_value(value), [&](ValueId known) { return values_[known] == value; });
    if (added) values_.push_back(std::move(value));
    return id;
  }

  /// Like `intern`, but an inexact value takes the id of the first one that was given here and is
  /// within the tolerance. Ids then compare exactly, and the tolerance enters no sort order.
  ValueId intern_near(Number value) {
    if constexpr (is_exact<Number>) {
      return intern(std::move(value));
    } else {
      const auto above = representatives_.lower_bound(value);
      if (above != representatives_.end() && same(above->first, value)) return above->second;
      if (above != representatives_.begin() && same(std::prev(above)->first, value)) {
        return std::prev(above)->second;
      }
      return representatives_.emplace_hint(above, value, intern(value))->second;
    }
  }

  /// Valid until the next `intern`.
  [[nodiscard]] const Number& operator[](ValueId id) const { return values_[id]; }
  [[nodiscard]] Index size() const { return size_of(values_); }

 private:
  IdTable table_;
  std::vector<Number> values_;
  std::map<Number, ValueId> representatives_{{Number(0), zero_value}, {Number(1), one_value}};
};

}  // namespace cpa::detail
