#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include <cpa/bisim/amortised.hpp>
#include <cpa/bisim/check_relation.hpp>
#include <cpa/model/composition.hpp>
#include <cpa/model/number_cast.hpp>
#include <cpa/model/rename.hpp>
#include <cpa/model/view.hpp>

#include "support/catch.hpp"
#include "support/channels.hpp"
#include "support/conformance.hpp"
#include "support/effort.hpp"
#include "support/engines.hpp"
#include "support/random.hpp"
#include "support/sketch.hpp"

namespace cpa::test {

namespace {

using Extended = std::optional<Rational>;  // nothing is infinity
using Amounts = std::map<std::string, std::string>;

constexpr std::array all_steps{Step::strong, Step::strong_prob, Step::weak_div, Step::weak};

Amounts amounts(const AmortisedComparison<>& result, Bounds<> Excess<>::* which) {
  Amounts by_structure;
  for (const Excess<>& excess : result.structures) {
    const Bounds<>& bounds = excess.*which;
    REQUIRE(bounds.is_exact());
    by_structure[excess.structure] = bounds.upper ? bounds.upper->to_string() : "infinity";
  }
  return by_structure;
}
Amounts credits(const AmortisedComparison<>& result) {
  return amounts(result, &Excess<>::credit);
}
Amounts factors(const AmortisedComparison<>& result) {
  return amounts(result, &Excess<>::factor);
}

/// In the first structure.
Extended least_credit(const Automaton<>& left, const Automaton<>& right, Step step = Step::weak,
                      const Rational& factor = 1) {
  return compare_amortised(left, right, {.factor = factor}, {.step = step})
      .structures.at(0)
      .credit.upper;
}

bool at_most(const Extended& a, const Extended& b) {
  return !b || (a && *a <= *b);
}

/// Alike in behaviour more often than `random_pair`, and with many costs changed.
Sketch repriced(Sketch sketch, Random& random) {
  for (Sketch::Transition& step : sketch.transitions) {
    if (random.one_in(3)) step.costs[0] = random.between(0, 4);
  }
  return random.one_in(2) ? sketch.edited(random) : sketch;
}

/// Without cycles through visible actions, so that most credits are finite.
Sketch draw_mostly_finite(Random& random, int max_states) {
  Sketch sketch = Sketch::draw(random, max_states, false);
  if (random.one_in(3)) return sketch;
  for (Sketch::Transition& step : sketch.transitions) {
    for (auto& branch : step.target) {
      const bool backwards = branch.target <= step.source;
      if (backwards && (step.action != "tau" || random.one_in(2)))
        branch.target = sketch.state_count;
    }
  }
  ++sketch.state_count;
  return sketch;
}

/// The least expected cost of reaching the label `goal`, from the first initial distribution.
Extended least_cost_to_goal(const Automaton<>& automaton) {
  const auto& data = detail::Access::data(automaton);
  if (automaton.labels().empty()) return std::nullopt;
  detail::Flags goal(automaton.state_count());
  for (const StateId state : automaton.labelled(0)) goal[state] = 1;
  const detail::ChoiceGraph graph(data.table, [](StateId, TransitionId) { return true; });
  const auto predecessors = graph.predecessors();
  const auto region = detail::almost_surely_reaching(graph, predecessors, goal,
                                                     detail::Flags(graph.choice_count(), 1));
  detail::Monitor monitor;
  const detail::ShortestPaths<Rational> paths(
      graph, predecessors, goal, region.choices, data.values,
      [&](TransitionId step) { return automaton.cost_of(step); }, monitor);
  Rational total;
  for (const auto& [state, mass] : automaton.initial().front()) {
    if (region.nodes[state] == 0) return std::nullopt;
    total += mass * paths.cost[state];
  }
  return total;
}

void check_amounts(Engine engine) {
  for (const ConformanceCase& known : extended_cases()) {
    CAPTURE(known.name);
    const bool has_costs = !known.left.structures().empty() || !known.right.structures().empty();
    const auto measure = [&](const Allowance<>& allowance, Step step = Step::weak) {
      return compare_amortised(known.left, known.right, allowance,
                               {.step = step, .engine = engine});
    };
    for (const Step step : all_steps) {
      CAPTURE(to_string(step));
      const auto result = measure({}, step);
      const Amounts& expected = known.amounts.at("credit/" + to_string(step));
      CHECK(result.related == std::all_of(expected.begin(), expected.end(),
                                          [](const auto& entry) { return entry.second == "0"; }));
      CHECK(credits(result) == (has_costs ? expected : Amounts()));
      if (engine == Engine::reference && step != Step::weak) continue;
      CHECK(compare(known.left, known.right, {step, Costs::amortised, engine}).related ==
            result.related);
    }
    if (!has_costs) continue;  // then there are no numbers, and the verdict says 0 or infinity
    CHECK(credits(measure({.factor = 2})) == known.amounts.at("weak_credit_at_factor_2"));
    CHECK(factors(measure({0, std::nullopt})) == known.amounts.at("weak_factor_without_credit"));
    const auto any = measure({std::nullopt, std::nullopt});
    CHECK(factors(any) == known.amounts.at("weak_factor_with_any_credit"));
    CHECK(credits(any) == known.amounts.at("weak_credit_at_that_factor"));
  }
}

}  // namespace

TEST_CASE("the fast engine gives every conformance credit and factor") {
  check_amounts(Engine::fast);
}

TEST_CASE("the reference engine gives every conformance credit and factor", "[slow]") {
  check_amounts(Engine::reference);
}

TEST_CASE("the engines agree on credits and factors") {
  int positive = 0;
  for (int seed = 0; seed < rounds(160); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const Sketch sketch = draw_mostly_finite(random, 5);
    const auto left = repriced(sketch, random).build();
    const auto right = repriced(sketch, random).shuffled(random).build();
    const Step step = all_steps[random.below(all_steps.size())];
    const auto allowance = random.pick(std::vector<Allowance<>>{
        {}, {}, {}, {0, {{1, 2}}}, {0, 0}, {1, std::nullopt}, {std::nullopt, std::nullopt}});
    CAPTURE(seed, to_string(step), text_of(left), text_of(right));
    const auto fast = compare_amortised(left, right, allowance, {.step = step});
    const auto slow =
        compare_amortised(left, right, allowance, {.step = step, .engine = Engine::reference});
    REQUIRE(credits(fast) == credits(slow));
    REQUIRE(factors(fast) == factors(slow));
    REQUIRE((fast.decided && fast.related == slow.related));
    if (fast.structures[0].credit.upper > 0) ++positive;
  }
  CHECK(covered(positive > rounds(160) / 5));
}

TEST_CASE("the engines agree where searches take several stages and games several turns") {
  int positive = 0;
  for (int seed = 0; seed < rounds(10); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    Sketch sketch{.state_count = 20, .transitions = {}, .goal = {19}, .initial = {{{0, 1}}}};
    for (StateId state = 0; state < 19; ++state) {
      const auto next = [&] {
        return random.one_in(12) ? random.below(19) : std::min(19U, state + 1 + random.below(3));
      };
      for (int count = random.one_in(4) ? 2 : 1; count > 0; --count) {
        sketch.transitions.push_back({state,
                                      random.one_in(8) ? "a" : "tau",
                                      {{next(), {1, 4}}, {next(), {3, 4}}},
                                      {random.between(0, 3)}});
      }
    }
    const auto left = sketch.build();
    const auto right = repriced(sketch, random).build();
    CAPTURE(seed, text_of(left), text_of(right));
    const auto fast = compare_amortised(left, right);
    REQUIRE(credits(fast) ==
            credits(compare_amortised(left, right, {}, {.engine = Engine::reference})));
    if (fast.structures[0].credit.upper > 0) ++positive;
  }
  CHECK(covered(positive > 0));
}

TEST_CASE("credits obey their laws") {
  int finite = 0;
  int bounded = 0;
  for (int seed = 0; seed < rounds(300); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    Sketch sketch = draw_mostly_finite(random, 5);
    sketch.initial.resize(1);
    if (random.one_in(2)) sketch.goal.push_back(sketch.state_count - 1);
    const Sketch middle = repriced(sketch, random);
    const auto left = repriced(middle, random).build();
    const auto right = sketch.build();
    const auto context = rename_actions(Sketch::draw(random, 2, false).build(),
                                        {{"b", random.one_in(2) ? "b" : "c"}});
    const Step step = all_steps[random.below(all_steps.size())];
    CAPTURE(seed, to_string(step), text_of(left), text_of(right));
    const Extended credit = least_credit(left, right, step);

    const Extended first = least_credit(left, middle.build(), step);
    const Extended second = least_credit(middle.build(), right, step);
    if (first && second) REQUIRE(at_most(credit, *first + *second));
    if (compare(left, right, {step, Costs::stepwise}).related) REQUIRE(credit == 0);
    if (!compare(left, right, {step, Costs::ignore}).related) REQUIRE_FALSE(credit);
    REQUIRE(at_most(least_credit(left, right), credit));
    Sketch tripled = sketch;
    for (Sketch::Transition& transition : tripled.transitions) transition.costs[0] *= 3;
    REQUIRE(least_credit(left, right, step, 3) == least_credit(left, tripled.build(), step));
    if (!credit) continue;

    ++finite;
    REQUIRE(at_most(least_credit(hide(left, {"a"}), hide(right, {"a"}), step), credit));
    REQUIRE(at_most(least_credit(compose(left, context), compose(right, context), step), credit));
    if (const Extended cost = least_cost_to_goal(right)) {
      ++bounded;
      REQUIRE(at_most(least_cost_to_goal(left), *cost + *credit));
    }
  }
  CHECK(covered(finite > rounds(300) / 3 && bounded > rounds(300) / 10));
}

TEST_CASE("long channels have the factor and credit of their totals") {
  constexpr int n = 500;
  const auto short_hops = wireless_channel(3 * n, 2, {1, 2});
  const auto long_hops = wireless_channel(2 * n, 3, {1, 2});
  CHECK(least_credit(short_hops, long_hops) == 0);
  CHECK_FALSE(least_credit(long_hops, short_hops));
  const Rational ratio(24 * n + 2, 36 * n + 2);
  const auto least = compare_amortised(short_hops, long_hops, {std::nullopt, std::nullopt});
  CHECK(least.structures[0].factor.upper == ratio);
  CHECK(least.structures[0].credit.upper == 1 - ratio);
}

TEST_CASE("a request to stop leaves bounds around the true numbers") {
  const auto left = model(
      "s a -> t cost 1\nt tau -> 1/2 t + 1/4 u + 1/4 v cost 3\n"
      "u b -> 1/2 s + 1/2 end cost 4\nv c -> end cost 1");
  const auto right = model(
      "s a -> t cost 2\nt tau -> 1/2 u + 1/2 v cost 4\n"
      "u b -> 1/2 s + 1/2 end cost 1\nv c -> end cost 2");
  for (const Allowance<>& allowance : {Allowance<>{}, Allowance<>{0, std::nullopt}}) {
    const auto whole = compare_amortised(left, right, allowance);
    const Excess<>& truth = whole.structures[0];
    int partly_known = 0;
    for (int phases = 1, seen = 1; seen >= phases - 1; ++phases) {
      static std::stop_source source;
      source = {};
      seen = 0;
      Options options{.stop = source.get_token()};
      options.progress = [&](const Progress&) {
        if (++seen == phases) source.request_stop();
      };
      const auto result = compare_amortised(left, right, allowance, options);
      for (const auto which : {&Excess<>::credit, &Excess<>::factor}) {
        const Bounds<>& bounds = result.structures.at(0).*which;
        REQUIRE(at_most(bounds.lower, (truth.*which).upper));
        REQUIRE(at_most((truth.*which).upper, bounds.upper));
        if (!bounds.is_exact() && bounds.lower > 0) ++partly_known;
      }
      REQUIRE(result.related == (result.decided && whole.related));
    }
    CHECK(partly_known > 0);
  }
}

TEST_CASE("amortised says its numbers in words, and refuses misuse") {
  const auto short_hops = wireless_channel(3, 2, {1, 2});
  const auto long_hops = wireless_channel(2, 3, {1, 2});
  const auto words = [](const auto& left, const auto& right, const Allowance<>& allowance) {
    return to_string(compare_amortised(left, right, allowance).structures.at(0));
  };
  const Allowance<> least{std::nullopt, std::nullopt};
  CHECK(words(short_hops, long_hops, least) == "left costs at most 13/19 of right, plus 6/19");
  CHECK(words(long_hops, short_hops, least) == "left costs at most 19/13 times right");
  CHECK(words(long_hops, short_hops, {}) == "no credit suffices at factor 1");
  CHECK(words(model("s a -> s cost 1"), model("s a -> s"), least) == "no factor suffices");
  CHECK(to_string(Excess<>{"time", {1, 1}, {2, 3}}) ==
        "the least credit at factor 1 is between 2 and 3");

  CHECK_THROWS_WITH(compare_amortised(short_hops, long_hops, {-1, 1}), says("at least 0"));
  CHECK_THROWS_WITH(minimize(short_hops, {.costs = Costs::amortised}), says("directed"));
  CHECK_THROWS_WITH(
      check_cost_relation(disjoint_union(short_hops, long_hops),
                          Partition({0, 1, 1, 1, 1, 0, 1, 1, 1}), {}, {.costs = Costs::amortised}),
      says("not for 'amortised'"));
}

TEST_CASE("doubles give the exact verdicts of amortised on tame numbers") {
  for (const ConformanceCase& known : extended_cases()) {
    if (known.name.starts_with("dearer by a billionth")) continue;
    CAPTURE(known.name);
    const Options options{.costs = Costs::amortised};
    CHECK(compare(number_cast<double>(known.left), number_cast<double>(known.right), options)
              .related == compare(known.left, known.right, options).related);
  }
}

}  // namespace cpa::test
