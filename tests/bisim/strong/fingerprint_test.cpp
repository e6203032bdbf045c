#include <string>

#include <cpa/bisim/detail/strong/fingerprint.hpp>
#include <cpa/number/parse.hpp>

#include "support/catch.hpp"
#include "support/channels.hpp"
#include "support/conformance.hpp"
#include "support/engines.hpp"

namespace cpa::test {

TEST_CASE("a probability without a fingerprint is refined exactly") {
  const std::string prime = "2305843009213693951";
  const auto source = model("s a -> 1/" + prime + " x + 2305843009213693950/" + prime +
                            " y\ns a -> y\nx b -> z\ny c -> u\ny c -> z\n");
  const auto quotient = minimize(source, {.step = Step::strong}).quotient;
  CHECK(quotient.state_count() == 4);
  CHECK(quotient.transition_count() == 4);
}

TEST_CASE("probabilities with equal fingerprints are told apart") {
  // 1/2 - d and 1/2 agree modulo the prime, where d is that prime over a power of ten.
  const Rational shift = Rational(detail::Fingerprint::prime) / parse_rational("1e20");
  const auto coin = [](const Rational& heads) {
    return AutomatonBuilder<>()
        .transition("start", "go", "s")
        .transition("s", "a", {{heads, "x"}, {1 - heads, "y"}})
        .transition("x", "b", "y")
        .build();
  };
  for (const Options& options : equivalences()) {
    CHECK_FALSE(compare(coin({1, 2}), coin(Rational(1, 2) - shift), options).related);
  }
}

}  // namespace cpa::test
