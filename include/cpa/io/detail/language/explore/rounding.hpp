#pragma once

// The probabilities of a command that miss a sum of 1, and the notice of all that is rounded.

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include <cpa/io/detail/common/decimal.hpp>
#include <cpa/io/detail/language/syntax/lexer.hpp>

namespace cpa::detail::language {

/// The first example of each kind of rounding, or nothing.
struct Roundings {
  std::string row;
  std::string irrational;

  void add(const Roundings& later) {
    if (row.empty()) row = later.row;
    if (irrational.empty()) irrational = later.irrational;
  }

  /// Empty if nothing is rounded.
  [[nodiscard]] std::string notice() const {
    std::string text;
    if (!row.empty()) text = "rounded probabilities are made to sum to 1, such as " + row;
    if (irrational.empty()) return text;
    return text + (text.empty() ? "" : "; ") +
           "what is irrational, or too long for a fraction, is rounded to the nearest double, such "
           "as " +
           irrational;
  }
};

/// One probability of a command.
struct Share {
  Rational value;
  Span text;         ///< of the literal or operation that gave it
  bool has_decimal;  ///< so that its author may have rounded it
  bool is_rounded;   ///< by us

  /// What doubles leave of 1-p-q, where that should be 0.
  [[nodiscard]] bool is_noise() const {
    return has_decimal && value.sign() < 0 && -value <= power_of_ten(-12);
  }
};

/// The row as in an explicit file, where only literals are rounded.
inline std::optional<std::vector<Rational>> as_explicit_row(const std::vector<Share>& row,
                                                            const std::vector<Rational>& values) {
  std::vector<Spelling> spellings;
  long digits = 0;
  for (const Share& share : row) {
    Lexer lexer(share.text);
    const bool is_number = lexer.at(TokenKind::decimal) || lexer.at(TokenKind::integer);
    spellings.push_back(is_number && lexer.at(share.text) ? spelling_of(share.text) : Spelling());
    digits = std::max(digits, spellings.back().digits);
  }
  std::vector<Decimal> decimals;
  decimals.reserve(row.size());
  for (std::size_t i = 0; i < row.size(); ++i) {
    decimals.push_back(interpret_decimal(values[i], spellings[i], digits));
  }
  try {
    return recover_row(decimals);
  } catch (const InvalidArgument&) {
    return std::nullopt;
  }
}

/// The probabilities that a row stands for, or nothing if rounding does not explain its sum. Only
/// noise may be negative.
inline std::optional<std::vector<Rational>> mended_row(const std::vector<Share>& row) {
  std::vector<Rational> values;
  values.reserve(row.size());
  for (const Share& share : row) values.push_back(share.is_noise() ? 0 : share.value);
  const Rational miss = 1 - sum_of(values);
  // Whoever takes up the miss keeps so many digits, so that a rare event stays as it is.
  const auto is_taken_up = [&](bool Share::* kind, long digits) {
    const Rational least = abs(miss) * power_of_ten(digits);
    return absorb(values, miss, [&](std::size_t i) { return row[i].*kind && values[i] >= least; });
  };
  if (miss == 0 || is_taken_up(&Share::is_rounded, 12)) return values;
  const bool has_decimal =
      std::any_of(row.begin(), row.end(), [](const Share& share) { return share.has_decimal; });
  if (has_decimal) {
    if (auto recovered = as_explicit_row(row, values)) return recovered;
  }
  // PRISM allowed 1e-5 up to version 4.7, and programs rely on it. Now it allows 1e-12.
  if (abs(miss) > power_of_ten(has_decimal ? -5 : -12)) return std::nullopt;
  if (is_taken_up(&Share::has_decimal, 3)) return values;
  if (absorb(values, miss, [](std::size_t) { return true; })) return values;
  return std::nullopt;
}

}  // namespace cpa::detail::language
