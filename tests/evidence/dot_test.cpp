#include <string>

#include <cpa/evidence/dot.hpp>
#include <cpa/evidence/explain.hpp>

#include "support/catch.hpp"
#include "support/conformance.hpp"
#include "support/engines.hpp"

namespace cpa::test {

TEST_CASE("pictures keep names as text") {
  const auto odd = model(R"("a\"b\\N&lt;" go -> 1/2 p + 1/2 q cost 3)");
  const std::string plain = to_dot(odd);
  CHECK_THAT(plain, says(R"(s0 [label="a\"b\\N&amp;lt;"];)"));
  CHECK_THAT(plain, says(R"(s0 -> sfork0 [label="go [3]")"));
  CHECK_THAT(plain, says(R"(sfork0 -> s2 [label="1/2")"));
  CHECK_THAT(to_dot(odd, minimize(odd).state_map), says(R"(s2 [label="q", xlabel=1, fill)"));
  CHECK_THROWS_AS(to_dot(odd, {0}), InvalidArgument);
  const auto other = model("s stop -> s");
  CHECK_THAT(to_dot(explain(odd, other, {}).value(), odd, other),
             says(R"(right0 -> right0 [label="1. stop", color=red3)"));
}

}  // namespace cpa::test
