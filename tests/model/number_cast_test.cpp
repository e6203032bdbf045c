#include <cpa/model/number_cast.hpp>
#include <cpa/number/parse.hpp>

#include "model/samples.hpp"

namespace cpa::test {

TEST_CASE("a cast between number types checks the sums") {
  const auto rounded = number_cast<double>(wireless_channel(1, 2, {1, 5}));
  CHECK(rounded.cost_of(1) == 4.0);
  CHECK_THROWS_WITH(number_cast<Rational>(rounded), says("sum to"));
}

TEST_CASE("a cast loses no branch, and makes no cost 0 or infinite") {
  const Rational tiny = parse_rational("1e-400");
  const auto rare =
      AutomatonBuilder<>().transition("s", "a", {{tiny, "t"}, {1 - tiny, "s"}}).build();
  CHECK_THROWS_WITH(number_cast<double>(rare), says("too small"));
  CHECK_THROWS_WITH(number_cast<double>(one_step("a", 1 / tiny)), says("too large"));
  CHECK_THROWS_WITH(number_cast<double>(one_step("a", tiny)), says("too small"));
}

}  // namespace cpa::test
