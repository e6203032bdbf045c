#include <cpa/bisim/reference/quotient.hpp>

#include "support/catch.hpp"
#include "support/conformance.hpp"
#include "support/effort.hpp"
#include "support/engines.hpp"
#include "support/random.hpp"
#include "support/sketch.hpp"

namespace cpa::test {

TEST_CASE("the engines give the same quotient on larger models", "[slow]") {
  for (int seed = 0; seed < rounds(40); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto source =
        Sketch::draw(random, 12).edited(random).edited(random).edited(random).build();
    for (const Options& options : equivalences()) {
      CAPTURE(seed, name_of(options), text_of(source));
      REQUIRE(text_of(minimize(source, options).quotient) ==
              text_of(minimize(source, {options.step, options.costs, Engine::reference}).quotient));
    }
  }
}

}  // namespace cpa::test
