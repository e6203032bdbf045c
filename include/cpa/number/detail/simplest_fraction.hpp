#pragma once

#include <utility>

#include <cpa/number/rational.hpp>

namespace cpa::detail {

/// The fraction with the least denominator in the closed interval [low, high].
inline Rational simplest_fraction(Rational low, Rational high) {
  if (low.sign() <= 0 && high.sign() >= 0) return 0;
  const bool negative = high.sign() < 0;
  if (negative) low = -std::exchange(high, -low);

  // The last two convergents of the continued fraction that both ends share.
  Rational top = 1;
  Rational bottom = 0;
  Rational previous_top = 0;
  Rational previous_bottom = 1;
  while (true) {
    const Rational whole = low.floor();
    const bool last = whole == low || whole + 1 <= high;
    const Rational term = last && whole != low ? whole + 1 : whole;
    previous_top = std::exchange(top, term * top + previous_top);
    previous_bottom = std::exchange(bottom, term * bottom + previous_bottom);
    if (last) return negative ? -top / bottom : top / bottom;
    low = 1 / (std::exchange(high, 1 / (low - whole)) - whole);
  }
}

}  // namespace cpa::detail
