#include <cpa/bisim/detail/weak/weak_refinement.hpp>

#include "bisim/ring.hpp"
#include "support/catch.hpp"
#include "support/effort.hpp"
#include "support/engines.hpp"
#include "support/random.hpp"

namespace cpa::test {

TEST_CASE("the weak engine agrees with the reference on one large internal cycle", "[slow]") {
  for (int seed = 0; seed < rounds(4); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto ring = tangled_ring(random, 14, 1);
    for (const Costs costs : {Costs::ignore, Costs::preserve, Costs::cheapest}) {
      CAPTURE(seed, costs);
      REQUIRE(minimize(ring, {.costs = costs}).state_map ==
              minimize(ring, {.costs = costs, .engine = Engine::reference}).state_map);
    }
  }
}

}  // namespace cpa::test
