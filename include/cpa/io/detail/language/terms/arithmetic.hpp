#pragma once

// Ints, and the powers and logarithms that are fractions. Faults are thrown as `InvalidArgument`.

#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <gmp.h>

#include <cpa/number/detail/big_integer.hpp>
#include <cpa/number/rational.hpp>

namespace cpa::detail::language {

/// The language's `int` is Java's.
using Int = std::int32_t;
inline constexpr Int least_int = std::numeric_limits<Int>::min();
inline constexpr Int greatest_int = std::numeric_limits<Int>::max();

[[noreturn, gnu::cold]] inline void refuse_overflow() {
  throw InvalidArgument("an int overflows its 32 bits (write 2.0 for 2 to go on with a double)");
}

inline Int to_int(std::int64_t value) {
  if (value != static_cast<Int>(value)) refuse_overflow();
  return static_cast<Int>(value);
}

/// `whole` must have no fractional part.
inline Int to_int(const Rational& whole) {
  if (whole < least_int || whole > greatest_int) refuse_overflow();
  return static_cast<Int>(whole.to_double());
}

/// Repeated squaring would fill the memory from a few bytes of text.
inline constexpr std::size_t most_bits = std::size_t{1} << 20U;

inline bool is_too_long(const Rational& value) {
  return 64 * value.heap_words() > most_bits;
}

[[noreturn, gnu::cold]] inline void refuse_length() {
  throw InvalidArgument("a number has more than the limit of 2^20 bits");
}

inline Rational limited(Rational value) {
  if (is_too_long(value)) refuse_length();
  return value;
}

inline Int modulo(Int value, Int divisor) {
  if (divisor <= 0)
    throw InvalidArgument("the divisor " + std::to_string(divisor) + " is not positive");
  const Int rest = value % divisor;
  return rest < 0 ? rest + divisor : rest;
}

inline Int int_power(Int base, Int exponent) {
  if (exponent < 0) {
    throw InvalidArgument("an int has a negative exponent (write 2.0 for 2 to get a fraction)");
  }
  Int power = 1;
  for (; exponent > 0; exponent /= 2) {
    if (exponent % 2 != 0) power = to_int(std::int64_t{power} * base);
    if (exponent > 1) base = to_int(std::int64_t{base} * base);
  }
  return power;
}

/// Nothing unless the power is a fraction, and not too long.
inline std::optional<Rational> rational_power(Rational base, const Rational& exponent) {
  if (base == 1 || exponent == 0) return 1;
  if (base == 0) return exponent.sign() > 0 ? std::optional(base) : std::nullopt;
  const Rational degree = exponent.denominator();
  const Rational count = abs(exponent.numerator());
  if (degree > greatest_int || count > greatest_int) return std::nullopt;
  if (degree != 1) {
    if (base.sign() < 0) return std::nullopt;
    const Gmp::View view(base);
    const auto order = static_cast<unsigned long>(to_int(degree));
    BigInteger top;
    BigInteger bottom;
    if (mpz_root(top.get(), mpq_numref(view.get()), order) == 0 ||
        mpz_root(bottom.get(), mpq_denref(view.get()), order) == 0) {
      return std::nullopt;
    }
    base = Gmp::fraction(top.get(), bottom.get());
  }
  if (exponent.sign() < 0) base = 1 / base;
  const Gmp::View view(base);
  const std::size_t least_bits =
      mpz_sizeinbase(mpq_numref(view.get()), 2) + mpz_sizeinbase(mpq_denref(view.get()), 2) - 2;
  if (least_bits * count > most_bits) return std::nullopt;
  Rational power = 1;
  for (Int left = to_int(count); left > 0; left /= 2) {
    if (left % 2 != 0) power *= base;
    if (left > 1) base *= base;
  }
  return is_too_long(power) ? std::nullopt : std::optional(std::move(power));
}

inline bool has_logarithm(const Rational& x, const Rational& base) {
  return x.sign() > 0 && base.sign() > 0 && base != 1;
}

/// log(x, base) = sign * log(value, base), where now value >= 1 and base > 1.
struct Logarithm {
  Logarithm(Rational x, Rational its_base) : value(std::move(x)), base(std::move(its_base)) {
    for (Rational* number : {&value, &base}) {
      if (*number >= 1) continue;
      *number = 1 / *number;
      sign = -sign;
    }
  }

  /// Divides the value by the base as often as it stays at least 1, and says how often.
  Int divide_out() {
    std::vector<Rational> squares{base};
    while (squares.back() <= value) squares.push_back(limited(squares.back() * squares.back()));
    Int count = 0;
    for (; !squares.empty(); squares.pop_back()) {
      count *= 2;
      if (squares.back() > value) continue;
      value /= squares.back();
      ++count;
    }
    return count;
  }

  Rational value;
  Rational base;
  int sign = 1;
};

/// floor(log(x, base)), or with `upwards` its ceiling, given `has_logarithm`.
inline Int rounded_logarithm(const Rational& x, const Rational& base, bool upwards) {
  Logarithm log(x, base);
  const Int whole = log.divide_out();
  const bool away_from_zero = log.value != 1 && upwards == (log.sign > 0);
  return log.sign * (whole + (away_from_zero ? 1 : 0));
}

/// The result is rational only if both numbers are powers of one fraction. Euclid's algorithm on
/// the exponents then gives its continued fraction, and the remainders' numerators shrink.
inline std::optional<Rational> rational_logarithm(const Rational& x, const Rational& base) {
  if (!has_logarithm(x, base)) return std::nullopt;
  Logarithm log(x, base);
  std::vector<Int> quotients;
  while (true) {
    const Rational before = log.value.numerator();
    quotients.push_back(log.divide_out());
    if (log.value == 1) break;
    const Rational after = log.value.numerator();
    if (after >= log.base.numerator() || (before / after).denominator() != 1) return std::nullopt;
    std::swap(log.value, log.base);
  }
  Rational result = quotients.back();
  for (quotients.pop_back(); !quotients.empty(); quotients.pop_back()) {
    result = quotients.back() + 1 / result;
  }
  return log.sign * result;
}

}  // namespace cpa::detail::language
