#include <cpa/number/parse.hpp>

#include "support/catch.hpp"

namespace cpa::test {

TEST_CASE("numbers are read exactly") {
  CHECK(parse_rational("0.1") + parse_rational("0.2") == parse_rational("3/10"));
  CHECK(parse_rational("1e-13").to_string() == "1/10000000000000");
  CHECK(parse_rational("+2.50E2") == 250);
  CHECK(parse_rational(".5") == Rational(1, 2));
  CHECK(parse_rational("010") == 10);
}

TEST_CASE("a malformed number is refused with its cause") {
  for (const char* text : {"", "-", ".", "1/", "/2", "1.5/2", "1e", "1..2", "nan", "0x10", "1 "}) {
    CHECK_THROWS_WITH(parse_rational(text), says("is not a number"));
  }
  CHECK_THROWS_WITH(parse_rational("1/0"), says("zero denominator"));
  CHECK_THROWS_WITH(parse_rational("0,5"), says("comma"));
  CHECK_THROWS_WITH(parse_rational("1e999999999999999999999"), says("exponent"));
}

}  // namespace cpa::test
