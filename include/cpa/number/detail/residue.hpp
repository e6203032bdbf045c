#pragma once

#include <cstdint>
#include <optional>

#include <cpa/number/rational.hpp>

namespace cpa::detail {

__extension__ using DoubleWord = unsigned __int128;

/// The integers modulo the prime 2^61 - gap, where a product is reduced without a division.
template <unsigned gap>
struct Residue {
  static constexpr std::uint64_t prime = (std::uint64_t{1} << 61U) - gap;

  Residue() = default;
  /// For a number of at most 124 bits.
  explicit Residue(DoubleWord number) {
    constexpr std::uint64_t low_bits = (std::uint64_t{1} << 61U) - 1;
    const DoubleWord once = DoubleWord{static_cast<std::uint64_t>(number >> 61U)} * gap +
                            (static_cast<std::uint64_t>(number) & low_bits);
    value = static_cast<std::uint64_t>(once >> 61U) * gap +
            (static_cast<std::uint64_t>(once) & low_bits);
    if (value >= prime) value -= prime;
  }

  static Residue of(mpz_srcptr integer) { return Residue(mpz_fdiv_ui(integer, prime)); }
  /// Nothing if the prime divides the denominator.
  static std::optional<Residue> of(const Rational& number) {
    const Gmp::View view(number);
    const Residue denominator = of(mpq_denref(view.get()));
    if (denominator.value == 0) return std::nullopt;
    return of(mpq_numref(view.get())) / denominator;
  }

  friend Residue operator*(Residue a, Residue b) { return Residue(DoubleWord{a.value} * b.value); }
  friend Residue operator-(Residue a, Residue b) { return a -= b; }
  friend Residue operator-(Residue a) { return Residue() - a; }
  /// By Fermat's little theorem.
  friend Residue operator/(Residue a, Residue b) {
    for (std::uint64_t exponent = b.value == 1 ? 0 : prime - 2; exponent > 0; exponent >>= 1U) {
      if ((exponent & 1U) != 0) a = a * b;
      b = b * b;
    }
    return a;
  }
  Residue& operator-=(Residue other) {
    value += (value < other.value ? prime : 0) - other.value;
    return *this;
  }
  Residue& operator+=(Residue other) { return *this -= -other; }
  friend bool operator==(Residue, Residue) = default;

  std::uint64_t value = 0;
};

}  // namespace cpa::detail
