#pragma once

// Proven bounds on exp and ln, in integers. Every term of either series is positive, so rounding
// all of them down gives a lower bound, and rounding them up and adding the tail an upper one.

#include <algorithm>
#include <cstddef>
#include <cstdlib>

#include <cpa/io/detail/language/terms/arithmetic.hpp>

namespace cpa::detail::language {

/// A real number is between these.
struct Enclosure {
  Rational low{};
  Rational high{};
};

/// The m with 2^(m-1) < |x| < 2^(m+1), unless x is 0.
inline long magnitude(const Rational& x) {
  const Gmp::View view(x);
  return static_cast<long>(mpz_sizeinbase(mpq_numref(view.get()), 2)) -
         static_cast<long>(mpz_sizeinbase(mpq_denref(view.get()), 2));
}

inline Rational power_of_two(long exponent) {
  const BigInteger one(1);
  BigInteger power;
  mpz_setbit(power.get(), static_cast<mp_bitcnt_t>(std::abs(exponent)));
  return exponent < 0 ? Gmp::fraction(one.get(), power.get())
                      : Gmp::fraction(power.get(), one.get());
}

/// x with about so many significant bits, rounded down or up. Its sign stays.
inline Rational shortened(const Rational& x, long bits, bool up) {
  if (32 * static_cast<long>(x.heap_words()) <= bits) return x;
  const Rational unit = power_of_two(magnitude(x) - bits);
  return (up ? -(-x / unit).floor() : (x / unit).floor()) * unit;
}

/// The nearest number of 53 significant bits. That is a double, but one that never becomes 0.
inline Rational with_53_bits(const Rational& x) {
  const long above = magnitude(x) + (abs(x) < power_of_two(magnitude(x)) ? 0 : 1);
  const Rational unit = power_of_two(above - 53);
  return (x / unit + Rational(1, 2)).floor() * unit;
}

/// A positive number with a fixed count of binary places, which is always rounded the same way.
class FixedPoint {
 public:
  FixedPoint(const Rational& x, long places, bool up)
      : places_(static_cast<mp_bitcnt_t>(places)), up_(up) {
    const Gmp::View view(x);
    mpz_mul_2exp(units_.get(), mpq_numref(view.get()), places_);
    (up_ ? mpz_cdiv_q : mpz_fdiv_q)(units_.get(), units_.get(), mpq_denref(view.get()));
  }

  void operator+=(const FixedPoint& other) {
    mpz_add(units_.get(), units_.get(), other.units_.get());
  }
  void operator*=(const FixedPoint& other) {
    mpz_mul(units_.get(), units_.get(), other.units_.get());
    (up_ ? mpz_cdiv_q_2exp : mpz_fdiv_q_2exp)(units_.get(), units_.get(), places_);
  }
  void operator/=(unsigned long divisor) {
    (up_ ? mpz_cdiv_q_ui : mpz_fdiv_q_ui)(units_.get(), units_.get(), divisor);
  }

  /// At most one unit of the last place.
  [[nodiscard]] bool is_tiny() const { return mpz_cmp_ui(units_.get(), 1) <= 0; }

  /// The bound on a series with this partial sum, whose other terms make two units at most.
  [[nodiscard]] Rational with_tail() const {
    return (Gmp::fraction(units_.get(), BigInteger(1).get()) + (up_ ? 2 : 0)) *
           power_of_two(-static_cast<long>(places_));
  }

 private:
  BigInteger units_;
  mp_bitcnt_t places_;
  bool up_;
};

/// A lower or upper bound on e^x, with about so many correct bits.
inline Rational exp_bound(const Rational& x, long bits, bool up) {
  if (x.sign() < 0) return 1 / exp_bound(-x, bits, !up);
  if (x > most_bits / 2) refuse_length();
  const long halvings = std::max(magnitude(x) + 1, 0L) + 8;
  const long places = bits + halvings + 16;
  const FixedPoint small(x * power_of_two(-halvings), places, up);
  FixedPoint term(1, places, up);
  FixedPoint sum = term;
  for (unsigned long n = 1; !term.is_tiny(); ++n) {
    term *= small;
    term /= n;
    sum += term;
  }
  Rational power = sum.with_tail();
  for (long i = 0; i < halvings; ++i) power = shortened(power * power, places, up);
  return power;
}

/// A bound on ln x = 2 (z + z^3/3 + z^5/5 + ...), where z = (x-1)/(x+1) and x is in [1, 2].
inline Rational small_ln_bound(const Rational& x, long places, bool up) {
  FixedPoint power((x - 1) / (x + 1), places, up);
  FixedPoint square = power;
  square *= power;
  FixedPoint sum(0, places, up);
  for (unsigned long n = 1; !power.is_tiny(); n += 2) {
    FixedPoint term = power;
    term /= n;
    sum += term;
    power *= square;
  }
  return 2 * sum.with_tail();
}

/// A lower or upper bound on ln x, with about so many correct binary places. x must be positive.
inline Rational ln_bound(const Rational& x, long bits, bool up) {
  if (x < 1) return -ln_bound(1 / x, bits, !up);
  const long twos = magnitude(x) - (x < power_of_two(magnitude(x)) ? 1 : 0);
  const long places = bits + 32;
  const Rational rest = small_ln_bound(x * power_of_two(-twos), places, up);
  return twos == 0 ? rest : rest + twos * small_ln_bound(2, places, up);
}

}  // namespace cpa::detail::language
