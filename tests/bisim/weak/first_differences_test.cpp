#include <cpa/bisim/detail/weak/first_differences.hpp>

#include "bisim/families.hpp"
#include "support/catch.hpp"
#include "support/conformance.hpp"

namespace cpa::test {

TEST_CASE("a chain with a new exit at each link takes linear work under weak") {
  const Effort small = effort_to_minimize(chain_with_exits(300, true), {});
  const Effort large = effort_to_minimize(chain_with_exits(3000, true), {});
  CHECK(large.classes == 3001);
  CHECK(large.work < 15 * small.work);
  const auto off = detail::Shortcut::first_differences;
  CHECK(5 * small.work < effort_to_minimize(chain_with_exits(300, true), {}, {off}).work);
}

TEST_CASE("states differ in what they can spend at the least rate") {
  const auto source = model(
      "costs time energy\n"
      "waiting tau -> slow\n"
      "slow tau -> end cost 3 1\n"
      "fast tau -> slow cost 1 3\n"
      "mixed tau -> slow cost 2 2\n"
      "also_mixed tau -> fast cost 4 4\n");
  const auto system = detail::system_of(source);
  const auto ways = ways_to_spend(system, detail::Incoming(system.table));
  const auto of = [&](const char* state) { return ways[source.state(state)]; };
  CHECK(of("waiting") == of("slow"));
  CHECK(of("mixed") == of("also_mixed"));
  CHECK(of("slow") != of("fast"));
  CHECK(of("slow") != of("mixed"));
  CHECK(of("fast") != of("mixed"));
  CHECK(of("end") == 0);
}

}  // namespace cpa::test
