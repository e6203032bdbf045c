#pragma once

#include <functional>
#include <optional>

#include <cpa/bisim/detail/amortised/tariff.hpp>
#include <cpa/number/detail/simplest_fraction.hpp>

namespace cpa::detail {

/// A factor strictly between two. Every other one is in the middle third, so the interval shrinks
/// geometrically; the rest are the simplest in all of it, which in the end is the one sought.
template <Scalar Number>
Number factor_between(const Number& low, const Number& high, bool in_the_middle) {
  const auto from = convert<Rational>(low);
  const auto to = convert<Rational>(high);
  const Rational simplest = simplest_fraction(from, to);
  if (!in_the_middle && simplest != from && simplest != to) return convert<Number>(simplest);
  const Rational third = (to - from) / 3;
  return convert<Number>(simplest_fraction(from + third, to - third));
}

/// Narrows `lower` and `upper`, where nothing is infinity, to the least factor at which a claim
/// `holds`. That factor is rational: the claim holds there, and fails just below.
///
/// Right after the claim has held at a factor `high` or just below, `tighten(low, high)` may give
/// a smaller one at which it holds too. That spares most of the bisection.
template <Scalar Number>
void find_least_factor(std::optional<Number>& lower, std::optional<Number>& upper,
                       const std::function<bool(const Tariff<Number>&)>& holds,
                       const std::function<Number(const Number&, const Number&)>& tighten) {
  Number& low = lower.emplace(0);
  const auto probe = [&](const Number& factor) {
    if (!holds(Tariff<Number>::at(factor))) {
      low = factor;
      return;
    }
    upper = factor;
    upper = tighten(low, factor);
  };
  probe(Number(1));
  if (!upper && !holds(Tariff<Number>::unbounded())) return lower.reset();
  while (!upper) probe(Number(2) * low * low);
  if (sign(low) == 0 && sign(*upper) > 0) probe(Number(0));

  std::optional<Number> not_least;
  for (bool in_the_middle = false; below(low, *upper); in_the_middle = !in_the_middle) {
    if (upper != not_least) {
      if (!holds(Tariff<Number>::at(*upper, -1))) break;
      not_least = upper;
      upper = tighten(low, *not_least);
    }
    if (below(low, *upper)) probe(factor_between(low, *upper, in_the_middle));
  }
  lower = upper;
}

}  // namespace cpa::detail
