#pragma once

#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>

#include <cpa/number/scalar.hpp>

// By how much one model can be dearer than another, as numbers and in words.

namespace cpa {

/// What is proved of a number. Nothing stands for infinity.
template <Scalar Number = Rational>
struct Bounds {
  std::optional<Number> lower = Number(0);
  std::optional<Number> upper{};

  [[nodiscard]] bool is_exact() const { return lower == upper; }
};

/// The result of `compare_amortised` for one cost structure.
template <Scalar Number = Rational>
struct Excess {
  std::string structure;
  Bounds<Number> factor{};  ///< the given one, or the least
  Bounds<Number> credit{};  ///< the least at that factor; infinite if the factor is
};

namespace detail {

/// A fraction that is too long to read is rounded, and says so.
template <Scalar Number>
std::string readable(const Number& number) {
  constexpr std::size_t longest = 24;
  constexpr int digits = 6;
  std::string exact = cpa::to_string(number);
  if (exact.size() <= longest || !std::isnormal(convert<double>(number))) return exact;
  std::array<char, 32> text{};
  char* const end = std::to_chars(text.data(), text.data() + text.size(), convert<double>(number),
                                  std::chars_format::general, digits)
                        .ptr;
  return "about " + std::string(text.data(), end);
}

/// For bounds that are not exact.
template <Scalar Number>
std::string between(const Bounds<Number>& bounds) {
  const std::string lower = readable(bounds.lower.value());
  return bounds.upper ? "between " + lower + " and " + readable(*bounds.upper)
                      : "at least " + lower + ", and may be infinite";
}

}  // namespace detail

/// Such as "left costs at most 13/19 of right, plus 6/19".
template <Scalar Number>
std::string to_string(const Excess<Number>& excess) {
  if (!excess.factor.is_exact()) return "the least factor is " + detail::between(excess.factor);
  if (!excess.factor.upper) return "no factor suffices";
  const Number& factor = *excess.factor.upper;
  const std::string times = detail::readable(factor);
  if (!excess.credit.is_exact()) {
    return "the least credit at factor " + times + " is " + detail::between(excess.credit);
  }
  if (!excess.credit.upper) return "no credit suffices at factor " + times;
  const std::string share =
      factor == Number(1) ? "as much as" : times + (factor < Number(1) ? " of" : " times");
  const Number& credit = *excess.credit.upper;
  return "left costs at most " + share + " right" +
         (credit == Number(0) ? "" : ", plus " + detail::readable(credit));
}

}  // namespace cpa
