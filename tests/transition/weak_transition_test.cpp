#include <functional>

#include <cpa/lp/default_solver.hpp>
#include <cpa/model/partition.hpp>
#include <cpa/transition/detail/flow_lp.hpp>
#include <cpa/transition/min_cost_lp.hpp>
#include <cpa/transition/queries.hpp>
#include <cpa/transition/weak_transition.hpp>

#include "support/catch.hpp"
#include "support/channels.hpp"
#include "support/parts.hpp"
#include "support/random.hpp"
#include "transition/schedulers.hpp"

namespace cpa::test {

TEST_CASE("extracting a scheduler drops circulations and refuses what is no flow") {
  const auto model = AutomatonBuilder<>()
                         .transition("s", "tau", "loop")
                         .transition("loop", "tau", "loop", {1})
                         .build();
  const auto network = build_network(model, 0, tau, Distribution<>::dirac(0), std::equal_to<>());
  detail::FlowLp<Rational> padded(network, detail::FlowLp<Rational>::Form::paper);
  padded.bound_cost(0, lp::Sense::equal, 5);
  auto flow = DefaultSolver().solve(padded.problem).values;
  const auto weak = extract_transition(model, network, flow);
  CHECK((weak.cost() == 0 && weak.flow.empty() && weak.scheduler.table().empty()));
  for (Rational& value : flow) value *= 2;
  CHECK_THROWS_WITH(extract_transition(model, network, flow),
                    says("1 enters state s and 2 leaves"));
  CHECK_THROWS_WITH(extract_transition(model, network, {1}), says("1 entries for 7 arcs"));
}

TEST_CASE("an extracted scheduler induces the asked distribution at the LP's cost") {
  Random random(32);
  int found = 0;
  for (int round = 0; round < 600; ++round) {
    const auto model = random_part(random, {"a"}, 4);
    const Distribution<> from{{0, {1, 2}}, {random.below(2), {1, 2}}};
    const ActionId action = random.below(2);
    const auto known = random_transition(random, model, from, action);
    TransitionQuery<> query{from, action, random.below(4)};
    if (known) query.to = known->target;
    const Partition blocks({0, 1, random.below(3), 3});
    query.related = blocks;

    const auto network = build_network<Rational>(model, from, action, query.to, blocks);
    const auto papers = DefaultSolver().solve(min_cost_lp(network));
    const auto cheapest = cheapest_weak_transition(model, query);
    REQUIRE(cheapest.has_value() == (papers.status == lp::Status::optimal));
    REQUIRE((cheapest || !known));
    if (!cheapest) continue;
    ++found;
    for (const auto& weak : {*cheapest, extract_transition(model, network, papers.values)}) {
      REQUIRE(weak.cost() == papers.objective);
      REQUIRE(lifts<Rational>(query.to, weak.target, blocks));
      require_induced(model, weak);
    }

    const auto range = weak_cost_range(model, query).value();
    REQUIRE(range.least == papers.objective);
    const Rational top = range.greatest.value_or(range.least + 1000);
    if (known) REQUIRE((range.least <= known->cost() && known->cost() <= top));
    for (const Rational& cost : {top, (range.least + top) / 2}) {
      const auto exact = weak_transition_at_cost(model, query, cost).value();
      REQUIRE(exact.cost() == cost);
      require_induced(model, exact);
    }
    if (range.greatest) REQUIRE_FALSE(weak_transition_at_cost(model, query, top + Rational(1, 99)));
  }
  CHECK(found > 300);
}

}  // namespace cpa::test
