#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <cpa/io/detail/common/text.hpp>
#include <cpa/number/detail/simplest_fraction.hpp>
#include <cpa/number/parse.hpp>
#include <cpa/number/scalar.hpp>

// What a decimal in another tool's file stands for.
//
// Some fraction lies within the printed precision of every decimal, so finding one proves nothing.
// An interval of width w holds a fraction with a denominator up to q by a chance of about q²w/3. A
// fraction is taken at its word only where that chance is small, or where its row then sums to 1.

namespace cpa::detail {

/// How a number is written. A fraction has no digits.
struct Spelling {
  long digits = 0;      // significant ones, with trailing zeros
  long last_place = 0;  // the power of ten of the last digit
  bool fixed = true;    // without an exponent
};

/// `text` must be a number.
inline Spelling spelling_of(std::string_view text) {
  Spelling spelling;
  if (text.find('/') != not_found) return spelling;
  if (const std::size_t mark = text.find_first_of("eE"); mark != not_found) {
    spelling = {0, parse_exponent(text.substr(mark + 1), text), false};
    text = text.substr(0, mark);
  }
  if (const std::size_t point = text.find('.'); point != not_found) {
    spelling.last_place -= static_cast<long>(text.size() - point - 1);
  }
  text.remove_prefix(std::min(text.find_first_of("123456789"), text.size()));
  spelling.digits = std::count_if(text.begin(), text.end(), is_digit);
  return spelling;
}

struct Decimal {
  Rational written;
  Rational likely;           // a convincingly simple fraction nearby, or else as written
  Rational simplest;         // within the printed precision, convincing or not
  Rational slack;            // how far rounding may have moved it
  bool unresolved = false;   // looks rounded, but no fraction convinces
  bool full_double = false;  // a double in full, whose last digits are noise
  long digits = 0;           // significant ones
};

inline constexpr long least_rounded_digits = 6;  // C's default
inline constexpr long storm_digits = 10;
inline constexpr long double_digits = 15;
inline constexpr long most_rounded_digits = 40;

/// `row_digits` is the most that a number of the same row has.
inline Decimal interpret_decimal(const Rational& value, const Spelling& spelling,
                                 long row_digits = 0) {
  Decimal decimal{value, value, value, 0};
  decimal.digits = spelling.digits;
  if (spelling.digits == 0 || spelling.digits > most_rounded_digits) return decimal;
  Rational radius = power_of_ten(spelling.last_place) / 2;
  if (spelling.digits < least_rounded_digits) {
    // Either a fixed number of places, as in 0.000977, or trailing zeros were dropped.
    const bool padded = spelling.fixed && spelling.last_place <= -least_rounded_digits;
    const bool coarse = row_digits >= least_rounded_digits && row_digits < storm_digits;
    const long dropped =
        (coarse ? row_digits : storm_digits) - spelling.digits + (value == 1 ? 1 : 0);
    // A guessed precision stops short of a tie, or 0.5 + 0.4999999 would pass.
    if (!padded) radius *= Rational(coarse ? 99 : 100, 100) / power_of_ten(dropped);
    decimal.slack = radius;
    return decimal;
  }
  const Rational chance(1, spelling.digits < storm_digits - 1 ? 1000 : 100);
  const auto convinces = [&](const Rational& fraction, const Rational& within) {
    const Rational bottom = fraction.denominator();
    return fraction == value || (fraction != 0 && 2 * within * bottom * bottom <= chance);
  };
  decimal.slack = radius;
  decimal.full_double = spelling.digits >= double_digits;
  if (decimal.full_double) {
    radius = std::max(radius, abs(value) * power_of_ten(-double_digits));
    decimal.slack = std::max(radius, abs(value) * power_of_ten(-12));
  }
  decimal.simplest = simplest_fraction(value - radius, value + radius);
  decimal.unresolved = !convinces(decimal.simplest, radius);
  if (decimal.unresolved && decimal.full_double) {
    // The double may come from a short decimal, or from 1 - p with the error of a value near 1.
    const Rational unit = power_of_ten(spelling.last_place + spelling.digits - storm_digits);
    const Rational shortened = (value / unit + Rational(1, 2)).floor() * unit;
    const Rational noise = power_of_ten(-double_digits) / 4;
    const bool is_short = abs(shortened - value) <= radius;
    const Rational guess = is_short ? shortened : simplest_fraction(value - noise, value + noise);
    decimal.unresolved = !is_short && !convinces(guess, noise);
    if (!decimal.unresolved) decimal.simplest = guess;
  }
  if (!decimal.unresolved) decimal.likely = decimal.simplest;
  return decimal;
}

/// A cost has no row to vouch for it, so it needs more digits to look rounded.
inline Rational recover_cost(const Rational& value, const Spelling& spelling) {
  if (spelling.digits < storm_digits - 1 || value.denominator() == 1) return value;
  return interpret_decimal(value, spelling).likely;
}

[[noreturn]] inline void refuse_sum(const Rational& sum) {
  constexpr std::size_t longest = 40;
  const std::string exact = sum.to_string();
  const std::string decimal = to_string(sum.to_double());
  const bool redundant = exact == decimal || exact.size() > longest;
  throw InvalidArgument("the probabilities sum to " + (redundant ? "" : exact + " = ") + decimal +
                        (redundant && decimal == "1" ? " only roughly" : ", not 1"));
}

/// Adds in pairs, so that a long row of unlike fractions does not take quadratic time.
inline Rational sum_of(std::vector<Rational> terms) {
  for (std::size_t step = 1; step < terms.size(); step *= 2) {
    for (std::size_t i = 0; i + step < terms.size(); i += 2 * step) {
      terms[i] += std::exchange(terms[i + step], 0);
    }
  }
  return terms.empty() ? 0 : terms[0];
}

/// Makes the greatest of the `eligible` values take up `miss`, in equal parts if it occurs several
/// times. So the order of a row does not matter, and tiny values stay as they are.
template <class Eligible>
bool absorb(std::vector<Rational>& values, const Rational& miss, const Eligible& eligible) {
  Rational greatest;
  std::vector<std::size_t> takers;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!eligible(i) || values[i] < greatest) continue;
    if (values[i] != greatest) takers.clear();
    greatest = values[i];
    takers.push_back(i);
  }
  if (takers.empty() || greatest <= abs(miss)) return false;
  for (const std::size_t i : takers) values[i] += miss / takers.size();
  return true;
}

/// The gap between 32-bit floats around a value that is one as printed; else nothing.
inline std::optional<Rational> float_spacing(const Decimal& decimal) {
  if (decimal.written == 0) return 0;
  if (decimal.digits == 0 || decimal.written > 1) return std::nullopt;
  const auto near = static_cast<float>(decimal.written.to_double());
  const Rational exact = Rational::from_double(near);
  const bool short_enough = decimal.digits <= least_rounded_digits;  // any such decimal survives
  if (!std::isnormal(near) || (!short_enough && abs(exact - decimal.written) > decimal.slack))
    return std::nullopt;
  return Rational::from_double(std::nextafter(near, 2.0F)) - exact;
}

/// The row as one of 32-bit floats, whose digits past the seventh are noise. If no simple fractions
/// sum to 1 and `mend` is set, the greatest value takes up what such arithmetic can miss.
inline std::optional<std::vector<Rational>> recover_float_row(const std::vector<Decimal>& row,
                                                              bool mend) {
  constexpr long float_digits = 8;
  const auto count_with = [&](long digits) {
    return std::count_if(row.begin(), row.end(), [&](auto& one) { return one.digits >= digits; });
  };
  // "%e" prints seven digits. One such value, as in 0.5 + 0.4999999, is more likely a slip.
  if (count_with(float_digits) == 0 && !(mend && count_with(float_digits - 1) > 1))
    return std::nullopt;
  const Rational unit(1, 1L << 24U);  // the gap just below 1
  std::vector<Rational> values;
  for (const Decimal& decimal : row) {
    const std::optional<Rational> spacing = float_spacing(decimal);
    if (!spacing) return std::nullopt;
    Rational value = decimal.written;
    if (decimal.digits > least_rounded_digits) {
      // It may be the float nearest to a short decimal or to a fraction, or be computed as 1 - p.
      std::array<char, 32> text{};
      const char* const end = std::to_chars(text.data(), text.data() + text.size(),
                                            static_cast<float>(value.to_double()))
                                  .ptr;
      const std::string_view shortest(text.data(), static_cast<std::size_t>(end - text.data()));
      const Rational radius = std::max(2 * *spacing, unit);
      const Rational simplest = simplest_fraction(value - radius, value + radius);
      const Rational bottom = simplest.denominator();
      if (spelling_of(shortest).digits < least_rounded_digits) {
        value = parse_rational(shortest);
      } else if (simplest != 0 && radius * bottom * bottom <= Rational(1, 200)) {
        value = simplest;
      }
    }
    values.push_back(std::move(value));
  }
  const Rational miss = 1 - sum_of(values);
  if (miss == 0) return values;
  constexpr std::size_t most_units = 16;
  Rational allowed = unit * std::min(row.size() + 2, most_units);
  for (const Decimal& decimal : row) allowed += decimal.slack;
  if (!mend || abs(miss) > allowed) return std::nullopt;
  if (!absorb(values, miss, [](std::size_t) { return true; })) return std::nullopt;
  return values;
}

/// The probabilities that a row stands for, which sum to 1. Throws `InvalidArgument` if the row
/// misses 1 by more than rounding explains, plus `allowance`.
inline std::vector<Rational> recover_row(const std::vector<Decimal>& row,
                                         const Rational& allowance = 0) {
  const auto column = [&](Rational Decimal::* part) {
    std::vector<Rational> values;
    values.reserve(row.size());
    for (const Decimal& decimal : row) values.push_back(decimal.*part);
    return values;
  };
  const auto total = [&](Rational Decimal::* part) { return sum_of(column(part)); };
  std::vector<Rational> values = column(&Decimal::likely);
  const Rational miss = 1 - total(&Decimal::likely);
  if (miss == 0) return values;
  if (total(&Decimal::simplest) == 1) return column(&Decimal::simplest);

  const Rational written = total(&Decimal::written);
  const bool explained = abs(1 - written) <= total(&Decimal::slack) + allowance;
  if (!explained || abs(miss) > power_of_ten(-storm_digits + 1)) {
    if (auto floats = recover_float_row(row, !explained)) return std::move(*floats);
  }
  if (!explained) refuse_sum(written);
  // In "0.99999999, 1.0000000050247593e-08" it is the small value that is off.
  const auto noisy = [&](std::size_t i) {
    return row[i].unresolved && row[i].full_double &&
           abs(miss) <= values[i] * power_of_ten(-least_rounded_digits);
  };
  if (abs(miss) <= power_of_ten(-double_digits) && absorb(values, miss, noisy)) return values;
  Rational unresolved_slack;
  for (const Decimal& decimal : row) unresolved_slack += decimal.unresolved ? decimal.slack : 0;
  if (abs(miss) <= 2 * unresolved_slack &&
      absorb(values, miss, [&](auto i) { return row[i].unresolved; })) {
    return values;
  }
  if (written == 1) return column(&Decimal::written);
  if (!absorb(values, miss, [&](auto i) { return row[i].slack != 0; })) refuse_sum(written);
  return values;
}

}  // namespace cpa::detail
