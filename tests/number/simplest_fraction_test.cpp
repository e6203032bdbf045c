#include <cpa/number/detail/simplest_fraction.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"

namespace cpa::test {

TEST_CASE("the simplest fraction has the least denominator in its interval") {
  Random random(2);
  for (int round = 0; round < 500; ++round) {
    const Rational low(random.between(-300, 300), random.between(1, 60));
    const Rational high = low + Rational(random.between(0, 5), random.between(1, 200));
    const Rational simplest = detail::simplest_fraction(low, high);
    REQUIRE((low <= simplest && simplest <= high));
    int least = 1;
    while ((high * least).floor() < low * least) ++least;
    REQUIRE(simplest.denominator() == least);
  }
}

}  // namespace cpa::test
