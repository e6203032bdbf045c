#include <climits>
#include <string>

#include <gmpxx.h>

#include <cpa/number/parse.hpp>
#include <cpa/number/rational.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"

namespace cpa::test {

namespace {

/// Integers of every size, dense around powers of two, where the small form overflows.
std::string edgy_integer(Random& random) {
  mpz_class value = mpz_class(1) << random.below(70);
  if (random.one_in(2)) value += random.between(-1, 1);
  if (random.one_in(4)) value = (random.bits() >> random.below(64));
  if (random.one_in(4)) value *= random.between(1, 30);
  return value.get_str();
}

}  // namespace

TEST_CASE("Rational agrees with GMP across the overflow boundary") {
  Random random(1);
  const auto draw = [&] {
    const std::string top = (random.one_in(2) ? "-" : "") + edgy_integer(random);
    const std::string bottom = edgy_integer(random);
    return bottom == "0" ? top : top + "/" + bottom;
  };
  for (int round = 0; round < 20000; ++round) {
    const std::string left = draw();
    const std::string right = random.one_in(20) ? left : draw();
    CAPTURE(left, right);
    const Rational a = parse_rational(left);
    const Rational b = parse_rational(right);
    mpq_class x(left);
    mpq_class y(right);
    x.canonicalize();
    y.canonicalize();
    const auto agrees = [](const Rational& ours, const mpq_class& theirs) {
      const Rational reread = parse_rational(theirs.get_str());
      return ours.to_string() == theirs.get_str() && ours == reread && ours.hash() == reread.hash();
    };
    REQUIRE(agrees(a + b, x + y));
    REQUIRE(agrees(a - b, x - y));
    REQUIRE(agrees(a * b, x * y));
    if (b != 0) REQUIRE(agrees(a / b, x / y));
    REQUIRE((a < b) == (x < y));
    REQUIRE((a.floor() <= a && a < a.floor() + 1));
    REQUIRE(a.numerator() / a.denominator() == a);
  }
}

TEST_CASE("Rational holds the extreme machine integers") {
  CHECK((-Rational(LLONG_MIN)).to_string() == "9223372036854775808");
  CHECK(Rational(ULLONG_MAX).to_string() == "18446744073709551615");
  CHECK(Rational(6, -4).to_string() == "-3/2");
  CHECK_THROWS_AS(Rational(1, 0), InvalidArgument);
}

}  // namespace cpa::test
