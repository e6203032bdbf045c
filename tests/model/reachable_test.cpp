#include <vector>

#include <cpa/model/reachable.hpp>

#include "model/samples.hpp"

namespace cpa::test {

TEST_CASE("the reachable part keeps names and the alphabet") {
  const auto part = reachable_part(two_structures());
  CHECK(part.state_count() == 2);
  CHECK(part.actions() == two_structures().actions());
  CHECK(part.labelled(part.label("goal")) == std::vector{part.state("t")});
}

}  // namespace cpa::test
