#include <sstream>
#include <string>
#include <vector>

#include <cpa/lp/lp_file.hpp>
#include <cpa/transition/bounded.hpp>
#include <cpa/transition/combined.hpp>
#include <cpa/transition/min_cost_lp.hpp>
#include <cpa/transition/network_dot.hpp>
#include <cpa/transition/queries.hpp>

#include "support/catch.hpp"
#include "support/channels.hpp"

namespace cpa::test {

TEST_CASE("the paper's automaton with two ways to a has the costs from 1 to 2") {
  const auto model = AutomatonBuilder<>()
                         .transition("s", "a", "t", {1})
                         .transition("s", "tau", "v", {1})
                         .transition("v", "a", "t", {1})
                         .build();
  const TransitionQuery<> query{model.state("s"), model.action("a"), model.state("t")};
  const auto range = weak_cost_range(model, query).value();
  CHECK((range.least == 1 && range.greatest.value() == 2));
  CHECK(weak_transition_at_cost(model, query, {5, 4}).value().scheduler.choices(Phase::before, 0) ==
        TransitionChoices<>{{0, {3, 4}}, {1, {1, 4}}});
  CHECK_FALSE(weak_cost_range(model, {model.state("t"), model.action("a"), model.state("t")}));
}

TEST_CASE("a costly loop widens the range only if a scheduler can feed it") {
  const auto model = AutomatonBuilder<>()
                         .transition("s", "tau", "t", {1})
                         .transition("s", "tau", "loop", {1})
                         .transition("loop", "tau", "loop", {1})
                         .transition("loop", "tau", {{{1, 2}, "t"}, {{1, 2}, "u"}})
                         .transition("s", "tau", "u")
                         .build();
  const StateId t = model.state("t");
  const StateId u = model.state("u");
  CHECK(weak_cost_range(model, {0, tau, t}).value().greatest.value() == 1);
  CHECK_FALSE(weak_transition_at_cost(model, {0, tau, t}, 2));
  CHECK_FALSE(weak_cost_range(model, {0, tau, {{t, {9, 10}}, {u, {1, 10}}}}).value().greatest);

  // Here the loop leads to targets only, but the other start state already fills one of them.
  const TransitionQuery<> filled{{{0, {1, 2}}, {u, {1, 2}}}, tau, {{t, {1, 2}}, {u, {1, 2}}}};
  CHECK(weak_cost_range(model, filled).value().greatest.value() == Rational(1, 2));
  CHECK_FALSE(weak_transition_at_cost(model, filled, 1));
}

TEST_CASE("extracting a scheduler drops circulations and refuses what is no flow") {
  const auto model = AutomatonBuilder<>()
                         .transition("s", "tau", "loop")
                         .transition("loop", "tau", "loop", {1})
                         .build();
  const auto network = build_network(model, 0, tau, Distribution<>::dirac(0), std::equal_to<>());
  auto problem = min_cost_lp(network);
  detail::bound_cost(problem, network, 0, lp::Sense::equal, Rational(5));
  auto flow = DefaultSolver().solve(problem).values;
  const auto weak = extract_transition(model, network, flow);
  CHECK((weak.cost() == 0 && weak.flow.empty() && weak.scheduler.table().empty()));
  for (Rational& value : flow) value *= 2;
  CHECK_THROWS_WITH(extract_transition(model, network, flow),
                    says("1 enters state s and 2 leaves"));
  CHECK_THROWS_WITH(extract_transition(model, network, {1}), says("1 entries for 7 arcs"));
}

TEST_CASE("a combined transition is exactly one step") {
  const auto model = AutomatonBuilder<>()
                         .internal("other")
                         .transition("s", "tau", "t", {4})
                         .transition("s", "other", "u", {8})
                         .transition("s", "tau", {{{1, 2}, "t"}, {{1, 2}, "u"}}, {5})
                         .transition("s", "a", "t")
                         .transition("t", "tau", "u")
                         .build();
  const Distribution<> target{{1, {1, 4}}, {2, {3, 4}}};
  const auto plain = combine(model, {{0, {1, 4}}, {1, {3, 4}}});
  CHECK((plain.target == target && plain.costs.at(0) == 7));
  const auto cheapest = cheapest_combined_transition(model, {0, tau, target}).value();
  CHECK(cheapest.costs.at(0) == Rational(13, 2));
  CHECK(cheapest.choices == TransitionChoices<>{{1, {1, 2}}, {2, {1, 2}}});
  CHECK(cheapest_weak_transition(model, {0, tau, target}).value().cost() == 4);
  CHECK_FALSE(cheapest_combined_transition(model, {0, tau, 0}));
  CHECK_FALSE(cheapest_combined_transition(model, {0, model.action("a"), 2}));
  CHECK(cheapest_combined_transition(model, {0, model.action("a"), 2, Relation{{2, 1}}}));
  CHECK_THROWS_WITH(combine(model, {{0, {1, 2}}}), says("sum to 1/2"));
  CHECK_THROWS_WITH(combine(model, {{0, {1, 2}}, {3, {1, 2}}}), says("'tau' and 'a'"));
}

TEST_CASE("with a discount it pays to put off a dear step") {
  const auto model = AutomatonBuilder<>()
                         .transition("s", "tau", "s", {1})
                         .transition("s", "pay", "t", {16})
                         .build();
  const TransitionQuery<> query{0, model.action("pay"), 1};
  CHECK_FALSE(cheapest_bounded_transition(model, query, 0, {1, 2}));
  CHECK(cheapest_bounded_transition(model, query, 1, {1, 2}).value().discounted_cost == 16);
  CHECK(cheapest_bounded_transition(model, query, 3, {1, 2}).value().discounted_cost ==
        Rational(11, 2));
  CHECK(cheapest_bounded_transition(model, query, 3).value().discounted_cost == 16);
  const auto channel = wireless_channel(1, 1, {1, 2});
  CHECK_FALSE(cheapest_bounded_transition(channel, {1, tau, 2}, 30));
}

TEST_CASE("a query that does not fit the model is refused with the cause") {
  const auto channel = wireless_channel(1, 1, 1);
  CHECK_THROWS_WITH(cheapest_weak_transition(channel, {7, tau, 0}), says("unknown state 7"));
  CHECK_THROWS_WITH(cheapest_weak_transition(channel, {0, tau, 7}), says("unknown state 7"));
  CHECK_THROWS_WITH(cheapest_weak_transition(channel, {0, 7, 0}), says("unknown action '7'"));
  CHECK_THROWS_WITH(cheapest_weak_transition(channel, {0, tau, {{0, {1, 2}}, {1, {1, 3}}}}),
                    says("sum to 5/6, not 1"));
  CHECK_THROWS_WITH(cheapest_weak_transition(channel, {0, tau, 0, std::equal_to<>(), 1}),
                    says("unknown cost structure '1'"));
}

TEST_CASE("a network is drawn with its names as text") {
  const auto model = AutomatonBuilder<>().transition("a \"b\" \\N &lt;", "go", "t", {3}).build();
  const auto network = build_network(model, 0, 1, Distribution<>::dirac(1), std::equal_to<>());
  std::ostringstream out;
  write_network_dot(out, model, network, DefaultSolver().solve(min_cost_lp(network)).values);
  CHECK_THAT(out.str(), says(R"(v2 [label="a \"b\" \\N &amp;lt;", shape=ellipse];)"));
  CHECK_THAT(out.str(), says(R"(v3 [label="go", shape=box, style=filled];)"));
  CHECK_THAT(out.str(), says(R"(v2 -> v3 [label="cost 3\nflow 1", style=bold];)"));
}

TEST_CASE("an LP file has whole numbers in its rows") {
  lp::Problem<> problem;
  const auto row = problem.add_row(lp::Sense::at_least, {1, 2});
  problem.add(row, problem.add_column({1, 4}), {1, 3});
  problem.add(row, problem.add_column(), -1);
  problem.add_row(lp::Sense::at_most, 5);
  std::ostringstream out;
  lp::write_lp(out, problem);
  CHECK(out.str() ==
        "Minimize\n cost: + 0.25 x0 + 0 x1\nSubject To\n r0: + 2 x0 - 6 x1 >= 3\n r1: 0 x0 <= "
        "5\nEnd\n");
}

}  // namespace cpa::test
