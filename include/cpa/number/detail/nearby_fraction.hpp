#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <string>
#include <vector>

#include <cpa/number/detail/simplest_fraction.hpp>
#include <cpa/number/scalar.hpp>

// Sums and products of positive numbers keep their relative accuracy in floating point, but
// differences do not: 1 - (1 - 1e-20) is 0. So whatever must subtract to decide, as a linear system
// or program does, works on fractions that are near an inexact model's numbers.

namespace cpa::detail {

/// Gives each inexact number the fraction that it most likely stands for: the simplest one, times a
/// power of ten, that is off by far less than the tolerance.
template <Scalar Number>
class NearbyFractions {
 public:
  const Rational& operator()(const Number& value) const {
    auto known = known_.find(value);
    if (known == known_.end()) known = known_.emplace(value, find(value)).first;
    return known->second;
  }

 private:
  static Rational find(const Number& value) {
    constexpr double precision = ScalarTraits<Number>::tolerance / 1e5;
    constexpr int shortest = 1024;
    Rational exact = convert<Rational>(value);
    if (exact.denominator() <= shortest && abs(exact) <= shortest) return exact;
    const auto exponent = static_cast<int>(std::floor(std::log10(std::abs(exact.to_double()))));
    const Rational scale = parse_rational("1e" + std::to_string(exponent));
    const Rational digits = exact / scale;
    const Rational error = abs(digits) * Rational::from_double(precision);
    return simplest_fraction(digits - error, digits + error) * scale;
  }

  mutable std::map<Number, Rational> known_;
};

/// Makes rounded probabilities sum to 1. The greatest ones make up the difference, since a rare
/// event is known far better than its complement.
inline void make_sum_one(std::vector<Rational>& probabilities) {
  Rational missing = 1;
  for (const Rational& probability : probabilities) missing -= probability;
  if (missing == 0) return;
  const Rational greatest = *std::max_element(probabilities.begin(), probabilities.end());
  const auto count = std::count(probabilities.begin(), probabilities.end(), greatest);
  std::replace(probabilities.begin(), probabilities.end(), greatest, greatest + missing / count);
}

/// An exact result in an inexact type. It is 0 only if the fraction is.
template <Scalar Number>
Number rounded_keeping_sign(const Rational& exact) {
  Number rounded = convert<Number>(exact);
  if (rounded != Number(0)) return rounded;
  return Number(exact.sign()) * std::numeric_limits<Number>::min();
}

template <Scalar Number, Scalar From>
std::vector<Number> rounded_keeping_signs(const std::vector<From>& numbers) {
  std::vector<Number> rounded;
  rounded.reserve(numbers.size());
  for (const From& number : numbers) {
    rounded.push_back(rounded_keeping_sign<Number>(convert<Rational>(number)));
  }
  return rounded;
}

}  // namespace cpa::detail
