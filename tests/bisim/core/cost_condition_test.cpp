#include <cpa/bisim/detail/core/cost_condition.hpp>

#include "support/catch.hpp"
#include "support/conformance.hpp"
#include "support/engines.hpp"

namespace cpa::test {

TEST_CASE("a relation that needs costs to add up refuses a negative one by name") {
  const auto source = model("costs time gain\ns a -> t cost 1 0\nt b -> s cost 0 -2\n");
  const auto unreached = model("s a -> s cost 1\nt a -> s cost -2\n");
  for (const Options& options : relations()) {
    CAPTURE(name_of(options));
    CHECK(compare(unreached, unreached, options).related);
    if (options.costs == Costs::ignore ||
        (options.costs == Costs::preserve && options.step != Step::weak)) {
      CHECK(compare(source, source, options).related);
    } else {
      CHECK_THROWS_WITH(
          compare(source, source, options),
          says("'gain' has the negative cost -2 in state t, and " + name_of(options)));
    }
  }
}

}  // namespace cpa::test
