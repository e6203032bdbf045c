#include <string>

#include <cpa/bisim/detail/strong/round_refinement.hpp>

#include "support/catch.hpp"
#include "support/channels.hpp"
#include "support/engines.hpp"

namespace cpa::test {

TEST_CASE("wide fans over a long chain are told apart") {
  AutomatonBuilder<> builder;
  constexpr int length = 2000;
  for (int i = 0; i < length; ++i) {
    const std::string link = std::to_string(i);
    builder.transition(link, "a", std::to_string(i + 1));
    builder.transition("fan", "a", link).transition("twin", "a", link);
    if (i != length / 2) builder.transition("gap", "a", link);
  }
  const auto fans = builder.initial("fan").initial("twin").initial("gap").build();
  for (const Options& options : equivalences()) {
    const auto result = minimize(fans, options);
    CHECK(result.quotient.state_count() == length + 3);
    CHECK(result.state_map[fans.state("fan")] == result.state_map[fans.state("twin")]);
  }
}

}  // namespace cpa::test
