#include <cmath>
#include <functional>
#include <stop_token>

#include <cpa/model/builder.hpp>
#include <cpa/model/number_cast.hpp>
#include <cpa/transition/bounded.hpp>
#include <cpa/transition/combined.hpp>
#include <cpa/transition/evaluate.hpp>
#include <cpa/transition/queries.hpp>

#include "support/catch.hpp"
#include "support/channels.hpp"
#include "support/conformance.hpp"
#include "transition/schedulers.hpp"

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

TEST_CASE("long channels cost n c / p, exactly and in floating point") {
  const auto exact = wireless_channel(300, 5, {3, 7});
  const TransitionQuery<> query{exact.state("h0"), tau, exact.state("h300")};
  const auto cheapest = cheapest_weak_transition(exact, query).value();
  CHECK(cheapest.cost() == 17500);
  require_induced(exact, cheapest);

  const auto rounded = number_cast<double>(exact);
  const auto weak =
      cheapest_weak_transition(rounded, {exact.state("h0"), tau, exact.state("h300")}).value();
  const auto result = evaluate(rounded, weak.from, weak.scheduler);
  CHECK(std::abs(result.costs.at(0).value() - 17500) < 1e-6);
  CHECK(std::abs(result.stops.at(0).probability - 1) < 1e-9);
}

TEST_CASE("every cheapest transition of the conformance cases is found") {
  int asked = 0;
  for (const ConformanceCase& known : conformance_cases()) {
    for (const auto& entry : known.right_cheapest) {
      CAPTURE(known.name, entry.from, entry.action, entry.to);
      const Automaton<> written = model("initial " + entry.to);
      const auto target = written.initial().front().mapped(
          [&](StateId state) { return known.right.state(written.state_name(state)); });
      const auto found = cheapest_weak_transition(
          known.right, {known.right.state(entry.from), known.right.action(entry.action), target});
      REQUIRE(found.has_value() == entry.cost.has_value());
      if (found) CHECK((found->cost() == *entry.cost && found->target == target));
      ++asked;
    }
  }
  CHECK(covered(asked > 900));
}

TEST_CASE("a query refuses only negative costs that it might pay") {
  const auto source = model("costs time gain\ns tau -> t cost 1 -2\nt tau -> u cost 3 4\n");
  const StateId u = source.state("u");
  CHECK(cheapest_weak_transition(source, {0, tau, u}).value().cost() == 4);
  CHECK(cheapest_weak_transition(source, {1, tau, u, std::equal_to<>(), 1}).value().cost(1) == 4);
  const TransitionQuery<> gain{0, tau, u, std::equal_to<>(), 1};
  CHECK_THROWS_WITH(cheapest_weak_transition(source, gain),
                    says("'gain' has the negative cost -2"));
  CHECK(cheapest_bounded_transition(source, gain, 2).value().discounted_cost == 2);
}

TEST_CASE("a query counts its LPs, and can be stopped") {
  const auto source = model("s tau -> x cost 1\ns tau -> y cost 3\n");
  const TransitionQuery<> query{0, tau, {{1, {1, 4}}, {2, {3, 4}}}};
  Statistics statistics;
  CHECK(cheapest_weak_transition(source, query, {}, {.statistics = &statistics}).value().cost() ==
        Rational(5, 2));
  CHECK(statistics.lps_solved == 1);
  std::stop_source stop;
  const Control control{stop.get_token(), [&](const Progress&) { stop.request_stop(); }};
  CHECK_THROWS_AS(cheapest_weak_transition(source, query, {}, control), Stopped);
  CHECK_THROWS_AS(weak_cost_range(source, query, {}, control), Stopped);
  CHECK_THROWS_AS(weak_transition_at_cost(source, query, 3, {}, control), Stopped);
  CHECK_THROWS_AS(cheapest_combined_transition(source, query, {}, control), Stopped);
  CHECK_THROWS_AS(cheapest_bounded_transition(source, query, 2, 1, {}, control), Stopped);
  // These steps would not fit into memory.
  const auto loop = model("s tau -> s\n");
  CHECK_THROWS_AS(cheapest_bounded_transition(loop, {0, tau, 0}, 4'000'000'000, 1, {}, control),
                  Stopped);
  const MemorylessScheduler<> idle(source);
  CHECK_THROWS_AS(evaluate(source, 0, idle, control), Stopped);
  CHECK_THROWS_AS(induced_transition(source, 0, idle, control), Stopped);
  CHECK_THROWS_AS(discounted_cost(source, 0, idle, 1, 0, control), Stopped);
}

TEST_CASE("in doubles, a query waits for a rare event, and does not overlook one") {
  const double rare = GENERATE(1e-10, 1e-20, 1e-200);
  const auto race = AutomatonBuilder<double>()
                        .transition("s", "tau", {{rare, "won"}, {1 - rare, "t"}}, {rare})
                        .transition("t", "tau", {{3 * rare, "lost"}, {1 - 3 * rare, "s"}})
                        .transition("s", "a", {{rare, "won"}, {1 - rare, "lost"}})
                        .transition("won", "b", "end")
                        .transition("lost", "b", "end")
                        .build();
  const StateId s = race.state("s");
  const auto odds = [&](double won) {
    return Distribution<double>{{race.state("won"), won}, {race.state("lost"), 1 - won}};
  };
  const auto is_near = [](double a, double b) { return std::abs(a / b - 1) < 1e-8; };

  CHECK(is_near(
      cheapest_weak_transition(race, {s, race.action("b"), race.state("end")}).value().cost(),
      0.25));
  CHECK(is_near(cheapest_weak_transition(race, {s, tau, odds(0.25)}).value().cost(), 0.25));
  CHECK_FALSE(cheapest_weak_transition(race, {s, tau, odds(0.2501)}));
  CHECK_FALSE(weak_transition_at_cost(race, {s, tau, odds(0.25)}, 0.2501));

  const ActionId a = race.action("a");
  const auto found = cheapest_weak_transition(race, {s, a, odds(rare)}).value();
  CHECK(is_near(found.target.probability(race.state("won")), rare));
  CHECK_FALSE(cheapest_weak_transition(race, {s, a, odds(2 * rare)}));
  CHECK_FALSE(cheapest_weak_transition(race, {s, a, odds(0)}));
}

}  // namespace cpa::test
