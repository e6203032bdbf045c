// A number type of one's own needs arithmetic, an order, and a specialisation of ScalarTraits.

#include <cpa/cpa.hpp>

#include "channel.hpp"
#include "checks.hpp"

template <>
struct cpa::ScalarTraits<long double> {
  static constexpr bool exact = false;
  static constexpr double tolerance = 1e-12;
  static long double from_rational(const Rational& value) { return value.to_double(); }
  static Rational to_rational(long double value) {
    return Rational::from_double(static_cast<double>(value));
  }
};

int main() {
  Checks check;
  const cpa::ExactSimplex solver;  // computes in the model's own numbers
  const auto short_hops = channel<long double>(3, 2, 0.3L);
  const auto long_hops = channel<long double>(2, 3, 0.3L);

  check.holds("short hops are cheaper",
              cpa::compare(short_hops, long_hops, {.costs = cpa::Costs::stepwise}, solver).related);
  check.holds(
      "long hops are not",
      !cpa::compare(long_hops, short_hops, {.costs = cpa::Costs::stepwise}, solver).related);
  return check.exit_status();
}
