#include <functional>
#include <vector>

#include <cpa/lp/default_solver.hpp>
#include <cpa/model/partition.hpp>
#include <cpa/transition/min_cost_lp.hpp>

#include "support/catch.hpp"
#include "support/channels.hpp"

namespace cpa::test {

TEST_CASE("the min-cost LP gives the channel's cost n c / p") {
  const auto channel = wireless_channel(2, 5, {3, 4});
  const auto network = build_network(channel, channel.state("h0"), tau,
                                     Distribution<>::dirac(channel.state("h2")), std::equal_to<>());
  CHECK(DefaultSolver().solve(min_cost_lp(network)).objective == Rational(200, 3));
}

TEST_CASE("the paper's network example sends 4/3 through the hop and 1/3 back") {
  const auto channel = wireless_channel(2, 5, {3, 4});
  const StateId h1 = channel.state("h1");
  const auto network =
      build_network(channel, h1, channel.action("receive"),
                    Distribution<>::dirac(channel.state("idle")), Partition({0, 1, 1, 1}));
  const auto flow = DefaultSolver().solve(min_cost_lp(network)).values;
  std::vector<Rational> within_h1;
  for (std::size_t arc = 0; arc < network.arcs.size(); ++arc) {
    if (network.vertices[network.arcs[arc].from].state == h1 &&
        network.vertices[network.arcs[arc].to].state == h1) {
      within_h1.push_back(flow.at(arc));
    }
  }
  CHECK(within_h1 == std::vector<Rational>{{4, 3}, {1, 3}});
}

}  // namespace cpa::test
