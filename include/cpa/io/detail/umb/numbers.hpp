#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include <cpa/io/detail/stream/little_endian.hpp>
#include <cpa/number/scalar.hpp>

namespace cpa::detail {

/// How the values of an array are stored.
struct UmbType {
  enum class Kind { floating, rational, integer, natural };
  Kind kind;
  std::size_t width;  // in bytes
};

inline constexpr std::size_t umb_rational_width = 16;
inline constexpr std::size_t umb_widest = 8192;
inline constexpr std::uint64_t umb_limb = std::uint64_t{1} << 32U;

/// Of little-endian bytes, whose count is a multiple of four.
inline Rational umb_integer(std::string_view bytes, bool twos_complement) {
  const bool negative = twos_complement && static_cast<unsigned char>(bytes.back()) >= 0x80;
  Rational value = negative ? -1 : 0;
  for (std::size_t end = bytes.size(); end > 0; end -= 4) {
    value = value * umb_limb + from_little_endian(bytes.substr(end - 4, 4));
  }
  return value;
}

/// A stored number as text, so that a double is repaired like the decimal that it prints as.
inline std::string umb_number_text(std::string_view bytes, UmbType::Kind kind) {
  if (kind == UmbType::Kind::floating)
    return to_string(std::bit_cast<double>(from_little_endian(bytes)));
  const std::size_t top = kind == UmbType::Kind::rational ? bytes.size() / 2 : bytes.size();
  const Rational bottom = top < bytes.size() ? umb_integer(bytes.substr(top), false) : 1;
  const std::string text =
      umb_integer(bytes.substr(0, top), kind != UmbType::Kind::natural).to_string();
  return bottom == 1 ? text : text + '/' + bottom.to_string();
}

/// Appends an integer in two's complement, and says whether it fits.
inline bool append_umb_integer(std::string& bytes, Rational value, std::size_t width) {
  for (std::size_t done = 0; done < width; done += 4) {
    const Rational high = (value / umb_limb).floor();
    append_little_endian(bytes, static_cast<std::uint64_t>((value - high * umb_limb).to_double()),
                         4);
    value = high;
  }
  return value == (static_cast<unsigned char>(bytes.back()) >= 0x80 ? -1 : 0);
}

/// Empty if the value needs more than `width` bytes.
inline std::string umb_rational(const Rational& value, std::size_t width) {
  std::string bytes;
  const bool fits = append_umb_integer(bytes, value.numerator(), width / 2) &&
                    append_umb_integer(bytes, value.denominator(), width / 2);
  return fits ? bytes : "";
}

}  // namespace cpa::detail
