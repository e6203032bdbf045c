#pragma once

#include <algorithm>
#include <charconv>
#include <cstddef>
#include <string>
#include <string_view>

#include <cpa/error.hpp>
#include <cpa/number/rational.hpp>

namespace cpa {
namespace detail {

// Without limits, the eleven bytes of 1e999999999 would ask for gigabytes.
inline constexpr std::size_t max_number_length = 1'000'000;
inline constexpr long max_decimal_exponent = 10'000;

constexpr bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

inline bool all_digits(std::string_view text) {
  return std::all_of(text.begin(), text.end(), is_digit);
}

/// Removes a leading sign, and says whether it was a minus.
inline bool take_sign(std::string_view& text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  return negative;
}

inline Rational integer_from(std::string_view digits) {
  long value = 0;
  if (std::from_chars(digits.data(), digits.data() + digits.size(), value).ec == std::errc()) {
    return value;
  }
  return Rational::from_digits(std::string(digits));
}

inline Rational power_of_ten(long exponent) {
  const Rational power =
      integer_from('1' + std::string(static_cast<std::size_t>(std::abs(exponent)), '0'));
  return exponent < 0 ? 1 / power : power;
}

[[noreturn]] inline void refuse_number(std::string_view text, const std::string& cause) {
  constexpr std::size_t shown = 40;
  throw InvalidArgument("'" + std::string(text.substr(0, shown)) +
                        (text.size() > shown ? "...' " : "' ") + cause);
}

[[noreturn]] inline void refuse_malformed_number(std::string_view text) {
  refuse_number(text, text.find(',') == std::string_view::npos
                          ? "is not a number"
                          : "is not a number: write a decimal point, not a comma");
}

inline long parse_exponent(std::string_view digits, std::string_view whole) {
  const bool negative = take_sign(digits);
  if (digits.empty() || !all_digits(digits)) refuse_malformed_number(whole);
  long exponent = 0;
  if (std::from_chars(digits.data(), digits.data() + digits.size(), exponent).ec != std::errc() ||
      exponent > max_decimal_exponent) {
    refuse_number(whole, "has an exponent beyond " + std::to_string(max_decimal_exponent));
  }
  return negative ? -exponent : exponent;
}

inline Rational parse_unsigned(std::string_view text, std::string_view whole) {
  constexpr auto absent = std::string_view::npos;
  if (const std::size_t slash = text.find('/'); slash != absent) {
    const std::string_view top = text.substr(0, slash);
    const std::string_view bottom = text.substr(slash + 1);
    if (top.empty() || bottom.empty() || !all_digits(top) || !all_digits(bottom)) {
      refuse_malformed_number(whole);
    }
    const Rational divisor = integer_from(bottom);
    if (divisor == 0) refuse_number(whole, "has a zero denominator");
    return integer_from(top) / divisor;
  }
  long exponent = 0;
  if (const std::size_t mark = text.find_first_of("eE"); mark != absent) {
    exponent = parse_exponent(text.substr(mark + 1), whole);
    text = text.substr(0, mark);
  }
  std::string digits(text);
  if (const std::size_t point = text.find('.'); point != absent) {
    exponent -= static_cast<long>(text.size() - point - 1);
    digits.erase(point, 1);
  }
  if (digits.empty() || !all_digits(digits)) refuse_malformed_number(whole);
  return exponent == 0 ? integer_from(digits) : integer_from(digits) * power_of_ten(exponent);
}

}  // namespace detail

/// Reads an integer, a decimal with or without exponent, or a fraction, exactly: "0.1" is one
/// tenth. Throws `InvalidArgument` with the cause otherwise.
inline Rational parse_rational(std::string_view text) {
  if (text.size() > detail::max_number_length) {
    detail::refuse_number(
        text, "is longer than " + std::to_string(detail::max_number_length) + " characters");
  }
  std::string_view rest = text;
  const bool negative = detail::take_sign(rest);
  const Rational magnitude = detail::parse_unsigned(rest, text);
  return negative ? -magnitude : magnitude;
}

}  // namespace cpa
