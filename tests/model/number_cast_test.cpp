#include <cpa/model/number_cast.hpp>

#include "model/samples.hpp"

namespace cpa::test {

TEST_CASE("a cast between number types checks the sums") {
  const auto rounded = number_cast<double>(wireless_channel(1, 2, {1, 5}));
  CHECK(rounded.cost_of(1) == 4.0);
  CHECK_THROWS_WITH(number_cast<Rational>(rounded), says("sum to"));
}

}  // namespace cpa::test
