#pragma once

// Exact values for tools that compute in doubles.

#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <cpa/io/detail/common/decimal.hpp>
#include <cpa/io/detail/common/markov_export.hpp>

namespace cpa::detail {

inline bool fits_double(const Rational& value) {
  return value == 0 || std::isnormal(value.to_double());
}

/// `to_double` may miss it by a step or two. The value must fit.
inline double nearest_double(const Rational& value) {
  const Rational exact_integers = std::int64_t{1} << std::numeric_limits<double>::digits;
  double near = value.to_double();
  if (abs(value.numerator()) <= exact_integers && value.denominator() <= exact_integers)
    return near;
  while (true) {
    const Rational miss = value - Rational::from_double(near);
    const double next = std::nextafter(near, miss.sign() * std::numeric_limits<double>::max());
    if (abs(value - Rational::from_double(next)) >= abs(miss)) return near;
    near = next;
  }
}

/// Whether we read this decimal as `value`, both as a probability and as a cost.
inline bool stands_for(const std::string& decimal, const Rational& value) {
  const Rational written = parse_rational(decimal);
  const Spelling spelling = spelling_of(decimal);
  return interpret_decimal(written, spelling).likely == value &&
         recover_cost(written, spelling) == value;
}

/// A decimal that stands for the value; "" if there is none.
inline std::string faithful_decimal(const Rational& value) {
  if (value.denominator() == 1) return value.to_string();
  if (!fits_double(value)) return "";
  const double rounded = nearest_double(value);
  if (std::string shortest = to_string(rounded); stands_for(shortest, value)) return shortest;
  constexpr int all_digits = 16;
  std::array<char, 32> text{};
  const std::string padded(text.data(),
                           std::to_chars(text.data(), text.data() + text.size(), rounded,
                                         std::chars_format::scientific, all_digits)
                               .ptr);
  return stands_for(padded, value) ? padded : "";
}

/// Refuses to round a value that no double comes near, since a rare event would become impossible.
/// Otherwise it tells of it: PRISM and Storm compute in doubles unless they are told not to.
inline void check_range(const MarkovExport& model, std::optional<Numbers> numbers,
                        const Notice& notice) {
  for (const ValueId id : model.used_values()) {
    const Rational& value = model.values()[id];
    if (fits_double(value)) continue;
    const std::string fault = "no double holds " + shown(value.to_string());
    if (numbers == Numbers::doubles) throw InvalidArgument(fault + "; use --numbers exact");
    return notice(fault + ", so outside their exact modes PRISM and Storm take it for " +
                  (abs(value) < 1 ? "about 0" : "infinity"));
  }
}

inline void notice_rounding(const Rational& value, const Notice& notice) {
  notice("the numbers are rounded to doubles, and some may not read back the same, such as " +
         shown(value.to_string()));
}

/// By id, a decimal for each value. They must all fit.
inline std::vector<std::string> decimal_texts(const MarkovExport& model, const Notice& notice) {
  bool told = false;
  return model.spelt_values([&](const Rational& value) {
    if (std::string text = faithful_decimal(value); !text.empty()) return text;
    if (!std::exchange(told, true)) notice_rounding(value, notice);
    return to_string(nearest_double(value));
  });
}

/// How a notice on fractions goes on. The way out is for those who have not chosen them.
inline std::string what_fractions_cost(std::optional<Numbers> numbers) {
  return std::string(", which PRISM reads only with its option -exact, and then without labels") +
         (numbers ? "" : "; --numbers double rounds them");
}

}  // namespace cpa::detail
