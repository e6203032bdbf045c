#pragma once

// Interval arithmetic, exact where the operands are points. One analysis thus folds constants,
// tells which terms cannot fail, and prunes the search for initial states.

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>
#include <utility>

#include <cpa/io/detail/language/terms/term.hpp>

namespace cpa::detail::language {

inline Bounds point(const Rational& value) {
  return {value, value};
}

inline Bounds truth(bool surely, bool possibly) {
  return {surely ? 1 : 0, possibly ? 1 : 0};
}

/// Cuts off the values that would be errors.
inline Bounds fitted(Bounds bounds, Type type) {
  if (type == Type::real) {
    if (!is_too_long(bounds.low) && !is_too_long(bounds.high)) return bounds;
    return {.known = false, .may_fail = true};
  }
  if (!bounds.known) return {least_int, greatest_int, true, true};
  for (Rational* end : {&bounds.low, &bounds.high}) {
    if (*end >= least_int && *end <= greatest_int) continue;
    *end = end->sign() < 0 ? least_int : greatest_int;
    bounds.may_fail = true;
  }
  return bounds;
}

inline Bounds bounds_of_unary(Op op, const Bounds& a) {
  if (op == Op::reciprocal && (!a.known || a.low.sign() * a.high.sign() <= 0)) {
    return {.known = false, .may_fail = true};
  }
  if (!a.known) return a;
  if (op == Op::reciprocal) return {1 / a.high, 1 / a.low};
  if (op == Op::floor) return {a.low.floor(), a.high.floor()};
  if (op == Op::negation) return {1 - a.high, 1 - a.low};
  return {-a.high, -a.low};
}

inline Bounds bounds_of_product(const Bounds& a, const Bounds& b) {
  Bounds product = point(a.low * b.low);
  if (a.is_point() && b.is_point()) return product;
  for (const Rational& corner : {a.low * b.high, a.high * b.low, a.high * b.high}) {
    product = {std::min(product.low, corner), std::max(product.high, corner)};
  }
  return product;
}

/// Nothing unless the value is a fraction.
inline std::optional<Rational> apply_function(Op op, Type type, const Rational& a,
                                              const Rational& b) {
  if (op == Op::modulo) return modulo(to_int(a), to_int(b));
  if (op == Op::logarithm) return rational_logarithm(a, b);
  if (op == Op::power) {
    return type == Type::real ? rational_power(a, b) : int_power(to_int(a), to_int(b));
  }
  if (!has_logarithm(a, b)) return std::nullopt;
  return rounded_logarithm(a, b, op == Op::ceiling_of_logarithm);
}

inline Bounds bounds_of_function(Op op, Type type, const Bounds& a, const Bounds& b) {
  if (a.is_point() && b.is_point()) {
    try {
      if (const auto value = apply_function(op, type, a.low, b.low)) return point(*value);
    } catch (const InvalidArgument&) {
      return {.known = false, .may_fail = true};  // an error only if the value is needed
    }
  }
  if (op == Op::modulo && b.high > 0) return {0, b.high - 1, true, b.low <= 0};
  return {.known = false, .may_fail = true};
}

inline Bounds bounds_of_binary(Op op, Type type, const Bounds& a, const Bounds& b) {
  if (!a.known || !b.known) return {.known = false, .may_fail = true};
  const bool same_point = a.is_point() && b.is_point() && a.low == b.low;
  const bool overlap = a.low <= b.high && b.low <= a.high;
  switch (op) {
    case Op::sum:
      return {a.low + b.low, a.high + b.high};
    case Op::product:
      return bounds_of_product(a, b);
    case Op::minimum:
      return {std::min(a.low, b.low), std::min(a.high, b.high)};
    case Op::maximum:
      return {std::max(a.low, b.low), std::max(a.high, b.high)};
    case Op::order:
      return {(a.low - b.high).sign(), (a.high - b.low).sign()};
    case Op::equal:
      return truth(same_point, overlap);
    case Op::unequal:
      return truth(!overlap, !same_point);
    case Op::less:
      return truth(a.high < b.low, a.low < b.high);
    case Op::at_most:
      return truth(a.high <= b.low, a.low <= b.high);
    default:
      return bounds_of_function(op, type, a, b);
  }
}

/// `decisive` is the value of an operand that ends the evaluation: 0 for `all` and 1 for `any`.
inline Bounds bounds_of_junction(int decisive, std::span<const Bounds> operands) {
  Bounds result = point(1 - decisive);
  for (const Bounds& operand : operands) {
    result.may_fail = result.may_fail || operand.may_fail;
    if (!operand.is_point()) {
      result = {0, 1, true, result.may_fail};
    } else if (operand.low == decisive) {
      return {decisive, decisive, true, result.may_fail};
    }
  }
  return result;
}

inline Bounds bounds_of_cases(std::span<const Bounds> operands) {
  std::optional<Bounds> hull;
  bool may_fail = false;
  for (std::size_t i = 0;; i += 2) {
    const bool is_last = i + 1 == operands.size();
    may_fail = may_fail || operands[i].may_fail;
    if (!is_last && operands[i].high == 0) continue;
    const Bounds& value = operands[is_last ? i : i + 1];
    may_fail = may_fail || value.may_fail;
    if (!hull) hull = value;
    hull = {std::min(hull->low, value.low), std::max(hull->high, value.high),
            hull->known && value.known, may_fail};
    if (is_last || operands[i].low == 1) return *hull;
  }
}

/// The bounds of an operation, from those of its operands.
inline Bounds bounds_of(Op op, Type type, std::span<const Bounds> operands) {
  if (op == Op::all || op == Op::any) return bounds_of_junction(op == Op::any ? 1 : 0, operands);
  if (op == Op::cases) return bounds_of_cases(operands);
  Bounds result = operands.front();
  bool may_fail = result.may_fail;
  if (operands.size() == 1) {
    result = bounds_of_unary(op, result);
    if (op != Op::opposite) result = fitted(std::move(result), type);
  }
  for (const Bounds& operand : operands.subspan(1)) {
    may_fail = may_fail || result.may_fail || operand.may_fail;
    result = fitted(bounds_of_binary(op, type, result, operand), type);
  }
  result.may_fail = result.may_fail || may_fail;
  return result;
}

}  // namespace cpa::detail::language
