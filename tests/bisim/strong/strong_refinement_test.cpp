#include <string>

#include <cpa/bisim/detail/strong/strong_refinement.hpp>
#include <cpa/evidence/certify.hpp>
#include <cpa/evidence/check.hpp>

#include "bisim/ring.hpp"
#include "support/catch.hpp"
#include "support/conformance.hpp"
#include "support/engines.hpp"
#include "support/random.hpp"

namespace cpa::test {

TEST_CASE("threads change no result", "[threads]") {
  // A round is shared out from 8,192 states on. The copies of a place must end up in one class.
  Random random(5);
  const auto ring = tangled_ring(random, 60, 200);
  const auto alone = minimize(ring, {.step = Step::strong, .threads = 1});
  const auto together = minimize(ring, {.step = Step::strong, .threads = 3});
  for (int state = 0; state < 60 * 200; state += 7) {
    REQUIRE(together.state_map[ring.state(std::to_string(state))] ==
            together.state_map[ring.state(std::to_string(state - state % 200))]);
  }
  const Options by_the_paper{.step = Step::strong, .engine = Engine::reference};
  CHECK(minimize(together.quotient, by_the_paper).quotient.state_count() ==
        together.quotient.state_count());
  const Certificate proof = certify(ring, together.quotient, {.step = Step::strong});
  CHECK((proof.related && check(proof, ring, together.quotient).valid));
  CHECK(alone.state_map == together.state_map);
  CHECK(text_of(alone.quotient) == text_of(together.quotient));
}

}  // namespace cpa::test
