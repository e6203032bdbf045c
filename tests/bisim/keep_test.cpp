#include <cpa/bisim/keep.hpp>

#include "support/catch.hpp"
#include "support/engines.hpp"

namespace cpa::test {

TEST_CASE("the values to keep choose the coarsest relation that keeps them") {
  using enum Objective;
  CHECK(name_of(keeping({p_max})) == "weak/ignore");
  CHECK(name_of(keeping({r_min})) == "weak/cheapest");
  CHECK(name_of(keeping({p_max, r_min})) == "weak/cheapest");
  CHECK(name_of(keeping({p_min, p_max})) == "weak-div/ignore");
  CHECK(name_of(keeping({p_min, r_min})) == "weak-div/cheapest");
  CHECK(name_of(keeping({r_max})) == "weak-div/preserve");
  CHECK(name_of(keeping({r_max, r_min})) == "weak-div/preserve");
  CHECK(keeping({p_max}, {.threads = 3}).threads == 3);
  CHECK(to_string(objective_named("Rmax")) == "Rmax");
  CHECK_THROWS_WITH(keeping({}), says("name some of"));
  CHECK_THROWS_WITH(objective_named("pmin"), says("Pmin"));
}

}  // namespace cpa::test
