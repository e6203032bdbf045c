#include <vector>

#include <cpa/model/state_costs.hpp>

#include "model/samples.hpp"

namespace cpa::test {

TEST_CASE("state costs move onto outgoing or incoming transitions") {
  const auto channel = wireless_channel(1, 2, {1, 4});
  const std::vector<Rational> rent{1, 8, 20};  // idle, h0, h1
  const auto out = add_state_costs(channel, "rent", rent, ChargeOn::outgoing);
  const auto in = add_state_costs(channel, "rent", rent, ChargeOn::incoming);
  CHECK(out.structures() == Names{"cost", "rent"});
  CHECK((out.cost_of(1, 0) == 4 && out.cost_of(1, 1) == 8 && in.cost_of(1, 1) == 11));
  CHECK(add_state_costs(channel, "cost", rent, ChargeOn::outgoing).cost_of(1) == 12);
  CHECK(add_state_costs(one_step("a", 0), "rent", {3, 4}, ChargeOn::incoming).cost_of(0) == 4);
  CHECK_THROWS_WITH(add_state_costs(channel, "rent", {1}, ChargeOn::incoming),
                    says("1 costs are given for 3 states"));
  CHECK(add_state_costs(channel, "rent", {1, -1, 0}, ChargeOn::outgoing).cost_of(1, 1) == -1);
}

}  // namespace cpa::test
