#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <string>

#include <cpa/number/parse.hpp>
#include <cpa/number/rational.hpp>
#include <cpa/support/hash.hpp>

namespace cpa {

/// Specialise this to use a number type of your own. An inexact type also states its `tolerance`:
/// x and y count as equal when |x - y| <= tolerance * max(|x|, |y|). So only 0 equals 0.
template <class Number>
struct ScalarTraits;

template <>
struct ScalarTraits<Rational> {
  static constexpr bool exact = true;
  static Rational from_rational(const Rational& value) { return value; }
  static Rational to_rational(const Rational& value) { return value; }
};

template <>
struct ScalarTraits<double> {
  static constexpr bool exact = false;
  static constexpr double tolerance = 1e-9;
  static double from_rational(const Rational& value) { return value.to_double(); }
  static Rational to_rational(double value) { return Rational::from_double(value); }
};

namespace detail {

template <class Number>
concept HasScalarTraits = requires(const Number& x, const Rational& q) {
  { ScalarTraits<Number>::exact } -> std::convertible_to<bool>;
  { ScalarTraits<Number>::from_rational(q) } -> std::convertible_to<Number>;
  { ScalarTraits<Number>::to_rational(x) } -> std::convertible_to<Rational>;
};

template <class Number>
concept HasArithmetic = requires(Number a, const Number& b, void (*take)(Number)) {
  take(b + b), take(b - b), take(b * b), take(b / b), take(-b);
  a += b, a -= b, a *= b, a /= b;
};

}  // namespace detail

/// An ordered field, or an approximation of one, that holds probabilities and costs.
template <class Number>
concept Scalar =
    std::regular<Number> && std::totally_ordered<Number> && std::constructible_from<Number, int> &&
    detail::HasScalarTraits<Number> && detail::HasArithmetic<Number>;

namespace detail {

template <class Number>
constexpr bool require_scalar() {
  static_assert(HasScalarTraits<Number>,
                "a number type needs a specialisation of cpa::ScalarTraits with exact, "
                "from_rational and to_rational");
  static_assert(HasArithmetic<Number>, "a number type needs + - * / += -= *= /= and unary -");
  static_assert(std::totally_ordered<Number>, "a number type needs == != < <= > >=");
  static_assert(Scalar<Number>,
                "a number type must be copyable, and constructible from nothing and from int");
  return true;
}

/// `Scalar`, where a user first names the type: the compiler's first error says what it lacks.
template <class Number>
concept CheckedScalar = require_scalar<Number>() && Scalar<Number>;

template <Scalar Number>
inline constexpr bool is_exact = ScalarTraits<Number>::exact;

template <Scalar To, Scalar From>
To convert(const From& value) {
  if constexpr (std::same_as<To, From>) {
    return value;
  } else if constexpr (std::same_as<From, Rational>) {
    return ScalarTraits<To>::from_rational(value);
  } else {
    return ScalarTraits<To>::from_rational(ScalarTraits<From>::to_rational(value));
  }
}

/// Equality within the type's relative tolerance. It is not transitive, so it must never order a
/// sort. Compare two sums rather than their difference with 0.
template <Scalar Number>
bool same(const Number& a, const Number& b) {
  if constexpr (is_exact<Number>) {
    return a == b;
  } else {
    if (a == b) return std::isfinite(convert<double>(a));
    if (a == Number(0) || b == Number(0)) return false;
    // A ratio, since the difference of two tiny numbers may be flushed to 0.
    const auto ratio = convert<double, Number>(a < b ? a / b : b / a);
    return std::abs(ratio - 1) <= ScalarTraits<Number>::tolerance;
  }
}

/// a < b by more than the type's tolerance.
template <Scalar Number>
bool below(const Number& a, const Number& b) {
  return a < b && (is_exact<Number> || !same(a, b));
}

/// -1, 0 or 1.
template <Scalar Number>
int sign(const Number& value) {
  if constexpr (std::same_as<Number, Rational>) {
    return value.sign();
  } else {
    if (value == Number(0)) return 0;
    return value < Number(0) ? -1 : 1;
  }
}

/// `sign` for the result of subtractions, where 0 covers the tolerance as an absolute one. That
/// hides rare events along with the noise, so it may only guide a guess.
template <Scalar Number>
int rough_sign(const Number& value) {
  if constexpr (!is_exact<Number>) {
    if (std::abs(convert<double>(value)) <= ScalarTraits<Number>::tolerance) return 0;
  }
  return sign(value);
}

/// Passes on a result. Throws if an inexact type has made it infinite, or 0 though it `is_nonzero`.
template <Scalar Number>
Number within_range(Number result, bool is_nonzero) {
  if constexpr (!is_exact<Number>) {
    if (!same(result, result) || (is_nonzero && result == Number(0))) {
      throw InvalidArgument(std::string("a probability or a cost becomes too ") +
                            (result == Number(0) ? "small" : "large") +
                            " for this number type; use cpa::Rational");
    }
  }
  return result;
}

template <Scalar Number>
Number checked_product(const Number& a, const Number& b) {
  return within_range<Number>(a * b, !is_exact<Number> && a != Number(0) && b != Number(0));
}

/// The work of a multiplication and an addition with this number, which for a long fraction is
/// mostly that of greatest common divisors.
template <Scalar Number>
std::size_t arithmetic_effort(const Number& value) {
  if constexpr (std::same_as<Number, Rational>) {
    const std::size_t words = value.heap_words();
    return words == 0 ? 4 : 40 + 12 * words + words * words / 24;
  } else {
    return 1;
  }
}

/// Equal for values that are `==`.
template <Scalar Number>
std::uint64_t hash_value(const Number& value) {
  if constexpr (std::same_as<Number, Rational>) {
    return value.hash();
  } else {
    return scramble(std::bit_cast<std::uint64_t>(convert<double>(value) + 0.0));  // -0 + 0 is 0
  }
}

}  // namespace detail

/// A fraction in lowest terms; for an inexact type, the shortest decimal that reads back the same.
template <Scalar Number>
std::string to_string(const Number& value) {
  if constexpr (detail::is_exact<Number>) {
    return ScalarTraits<Number>::to_rational(value).to_string();
  } else {
    std::array<char, 32> text{};
    return {
        text.data(),
        std::to_chars(text.data(), text.data() + text.size(), detail::convert<double>(value)).ptr};
  }
}

}  // namespace cpa
