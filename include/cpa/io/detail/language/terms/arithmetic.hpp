#pragma once

// Powers and logarithms of fractions. Each gives the exact value or throws `InvalidArgument`.

#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <gmp.h>

#include <cpa/number/rational.hpp>

namespace cpa::detail::language {

/// The language's `int` is Java's.
using Int = std::int32_t;
inline constexpr Int least_int = std::numeric_limits<Int>::min();
inline constexpr Int greatest_int = std::numeric_limits<Int>::max();

[[noreturn, gnu::cold]] inline void refuse_overflow() {
  throw InvalidArgument("an int overflows its 32 bits");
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
inline bool is_too_long(const Rational& value) {
  constexpr std::size_t most_words = std::size_t{1} << 14U;
  return value.heap_words() > most_words;
}

inline Rational limited(Rational value) {
  if (is_too_long(value)) throw InvalidArgument("a number has more than the limit of 2^20 bits");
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

/// The integer whose `degree`th power is `whole`, which is not negative, if there is one.
inline std::optional<Rational> exact_root(const Rational& whole, const Rational& degree) {
  if (whole <= 1) return whole;
  if (degree > greatest_int) return std::nullopt;
  std::string digits = whole.to_string();
  mpz_t number;
  mpz_init_set_str(number, digits.c_str(), 10);
  const bool exact = mpz_root(number, number, static_cast<unsigned long>(to_int(degree))) != 0;
  digits.append(2, '\0');
  mpz_get_str(digits.data(), 10, number);
  mpz_clear(number);
  digits.resize(digits.find('\0'));
  return exact ? std::optional(Rational::from_digits(digits)) : std::nullopt;
}

[[noreturn]] inline void refuse_irrational() {
  throw InvalidArgument("the value is irrational, so it cannot be exact,");
}

inline Rational real_power(Rational base, const Rational& exponent) {
  if (const Rational degree = exponent.denominator(); degree != 1) {
    if (base.sign() < 0) throw InvalidArgument("a negative number has a fractional exponent");
    const auto top = exact_root(base.numerator(), degree);
    const auto bottom = exact_root(base.denominator(), degree);
    if (!top || !bottom) refuse_irrational();
    base = *top / *bottom;
  }
  if (exponent.sign() < 0) base = 1 / base;
  Rational power = 1;
  for (Int count = to_int(abs(exponent.numerator())); count > 0; count /= 2) {
    if (count % 2 != 0) power = limited(power * base);
    if (count > 1) base = limited(base * base);
  }
  return power;
}

/// log(x, base) = sign * log(value, base), where now value >= 1 and base > 1.
struct Logarithm {
  Logarithm(Rational x, Rational its_base) : value(std::move(x)), base(std::move(its_base)) {
    if (value.sign() <= 0) throw InvalidArgument("the logarithm is of " + value.to_string());
    if (base.sign() <= 0 || base == 1) {
      throw InvalidArgument("the logarithm has the base " + base.to_string());
    }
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

/// floor(log(x, base)), or with `upwards` its ceiling.
inline Int rounded_logarithm(const Rational& x, const Rational& base, bool upwards) {
  Logarithm log(x, base);
  const Int whole = log.divide_out();
  const bool away_from_zero = log.value != 1 && upwards == (log.sign > 0);
  return log.sign * (whole + (away_from_zero ? 1 : 0));
}

/// The result is rational only if both numbers are powers of one fraction. Euclid's algorithm on
/// the exponents then gives its continued fraction, and the remainders' numerators shrink.
inline Rational logarithm(const Rational& x, const Rational& base) {
  Logarithm log(x, base);
  std::vector<Int> quotients;
  while (true) {
    const Rational before = log.value.numerator();
    quotients.push_back(log.divide_out());
    if (log.value == 1) break;
    const Rational after = log.value.numerator();
    if (after >= log.base.numerator() || (before / after).denominator() != 1) refuse_irrational();
    std::swap(log.value, log.base);
  }
  Rational result = quotients.back();
  for (quotients.pop_back(); !quotients.empty(); quotients.pop_back()) {
    result = quotients.back() + 1 / result;
  }
  return log.sign * result;
}

}  // namespace cpa::detail::language
