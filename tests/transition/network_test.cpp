#include <functional>
#include <vector>

#include <cpa/lp/default_solver.hpp>
#include <cpa/transition/lifting.hpp>
#include <cpa/transition/min_cost_lp.hpp>

#include "support/catch.hpp"
#include "support/channels.hpp"
#include "support/random.hpp"

namespace cpa::test {

TEST_CASE("lifting agrees with Hall's condition on random relations") {
  constexpr StateId size = 4;
  Random random(4);
  const auto draw = [&] {
    std::vector<Branch<>> sixths(6);
    for (auto& branch : sixths) branch = {random.below(size), {1, 6}};
    return Distribution<>(sixths);
  };
  for (int round = 0; round < 2000; ++round) {
    const auto from = draw();
    const auto to = draw();
    Relation relation;
    for (int i = 0; i < 12; ++i) relation.insert(random.below(size), random.below(size));
    bool hall = true;
    for (unsigned subset = 0; subset < 1U << size; ++subset) {
      Rational surplus;
      for (StateId v = 0; v < size; ++v) {
        bool neighbour = false;
        for (StateId u = 0; u < size; ++u) neighbour |= (subset >> u & 1U) != 0 && relation(u, v);
        if ((subset >> v & 1U) != 0) surplus += from.probability(v);
        if (neighbour) surplus -= to.probability(v);
      }
      hall = hall && surplus <= 0;
    }
    const auto weights = weighting(from, to, relation);
    REQUIRE(weights.has_value() == hall);
    if (!weights) continue;
    std::vector<Branch<>> sent;
    std::vector<Branch<>> received;
    for (const auto& weight : *weights) {
      REQUIRE(relation(weight.from, weight.to));
      sent.push_back({weight.from, weight.mass});
      received.push_back({weight.to, weight.mass});
    }
    REQUIRE((Distribution<>(sent) == from && Distribution<>(received) == to));
  }
}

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

TEST_CASE("the network reads a relation from the target to the state reached") {
  const auto model = AutomatonBuilder<>().transition("s", "a", "v").state("u").build();
  const StateId u = model.state("u");
  const StateId v = model.state("v");
  const auto status = [&](const Relation& relation) {
    const auto network =
        build_network(model, 0, model.action("a"), Distribution<>::dirac(u), relation);
    return DefaultSolver().solve(min_cost_lp(network)).status;
  };
  CHECK(status({{u, v}}) == lp::Status::optimal);
  CHECK(status({{v, u}}) == lp::Status::infeasible);
}

}  // namespace cpa::test
