#pragma once

#include <array>
#include <cstddef>
#include <utility>

#include <cpa/number/detail/value_pool.hpp>
#include <cpa/number/rational.hpp>

namespace cpa::detail::language {

/// Arithmetic on the ids of values. A model has few, so the last results nearly always answer.
class ValueAlgebra {
 public:
  explicit ValueAlgebra(ValuePool<Rational> values) : values_(std::move(values)) {}

  ValueId intern(Rational value) { return values_.intern(std::move(value)); }
  [[nodiscard]] const Rational& operator[](ValueId id) const { return values_[id]; }

  ValueId sum(ValueId a, ValueId b) {
    if (a == zero_value) return b;
    Memo& memo = sums_[slot(a, b)];
    if (memo.a != a || memo.b != b) memo = {a, b, intern(values_[a] + values_[b])};
    return memo.result;
  }

  ValueId product(ValueId a, ValueId b) {
    if (a == one_value) return b;
    Memo& memo = products_[slot(a, b)];
    if (memo.a != a || memo.b != b) memo = {a, b, intern(values_[a] * values_[b])};
    return memo.result;
  }

 private:
  /// It starts out true: 0 + 0 and 0 * 0 are 0.
  struct Memo {
    ValueId a = zero_value;
    ValueId b = zero_value;
    ValueId result = zero_value;
  };
  static constexpr std::size_t memo_count = 1024;
  static std::size_t slot(ValueId a, ValueId b) { return (a * 37 + b) % memo_count; }

  ValuePool<Rational> values_;
  std::array<Memo, memo_count> sums_{};
  std::array<Memo, memo_count> products_{};
};

}  // namespace cpa::detail::language
