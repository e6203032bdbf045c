#include <algorithm>
#include <functional>
#include <string>
#include <vector>

#include <cpa/bisim/detail/strong/fingerprint.hpp>
#include <cpa/model/number_cast.hpp>
#include <cpa/number/parse.hpp>

#include "bisim/families.hpp"
#include "bisim/ring.hpp"
#include "support/catch.hpp"
#include "support/conformance.hpp"
#include "support/effort.hpp"
#include "support/engines.hpp"

namespace cpa::test {
namespace {

const Options by_branching{.step = Step::branching};

}  // namespace

TEST_CASE("branching finds the reference's classes and forms where inert steps go round") {
  std::size_t merged = 0;
  for (int seed = 0; seed < rounds(120); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto source = mostly_inert(random, random.between(2, 24), random.between(1, 3));
    for (Options options : with_branching()) {
      CAPTURE(seed, name_of(options), text_of(source));
      const auto fast = minimize(source, options);
      REQUIRE(minimize(number_cast<double>(source), options).state_map == fast.state_map);
      REQUIRE(text_of(minimize(fast.quotient, options).quotient) == text_of(fast.quotient));
      options.engine = Engine::reference;
      const auto plain = minimize(source, options);
      REQUIRE(fast.state_map == plain.state_map);
      REQUIRE(compare(fast.quotient, source, options).related);
      options.step = Step::strong;
      REQUIRE(compare(fast.quotient, plain.quotient, options).related);
      merged += source.state_count() - fast.quotient.state_count();
    }
  }
  CHECK(covered(merged > 500));
}

TEST_CASE("a class of branching has one transition for each form") {
  const auto quotient = minimize(model("costs time energy\n"
                                       "s tau -> t\n"
                                       "t tau -> 3/4 s + 1/4 u cost 1 2\n"
                                       "u a -> v\n"
                                       "v tau -> 1/2 v + 1/2 w cost 1 3\nw tau -> v cost 2 6\n"
                                       "v tau -> w\nw tau -> v\n"),
                                 by_branching)
                            .quotient;
  CHECK(quotient.transition_count() == 4);
  CHECK(compare(quotient,
                model("costs time energy\ns tau -> u cost 4 8\nu a -> v\n"
                      "v tau -> v cost 1/4 3/4\nv tau -> v\n"),
                {.step = Step::strong})
            .related);
}

TEST_CASE("the work of branching grows as long chains and cycles do") {
  struct Family {
    const char* name;
    std::function<Automaton<>(int)> of_size;
    std::size_t further_classes;
  };
  const std::vector<Family> families{
      {"walk", [](int n) { return walk(n, {-1, 1}); }, 1},
      {"walk with jumps", [](int n) { return walk(n, {-1, 1, 2}); }, 1},
      {"walk with a wall", [](int n) { return walk(n, {-1, 1}, true); }, 2},
      {"own exits", [](int n) { return chain_with_exits(n, true); }, 1},
      {"visible way on", [](int n) { return chain_with_exits(n, false); }, 1}};
  for (const Family& family : families) {
    CAPTURE(family.name);
    const Effort small = effort_to_minimize(family.of_size(400), by_branching);
    const Effort large = effort_to_minimize(family.of_size(4000), by_branching);
    CHECK(large.classes == 4000 + family.further_classes);
    CHECK(large.work < 15 * small.work);
  }
}

TEST_CASE("searches that are put off find the same classes") {
  // Each place becomes a long inert path, so the core of each is beyond the first budget.
  constexpr int places = 6;
  constexpr int path = 400;
  for (int seed = 0; seed < rounds(8); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto small = mostly_inert(random, places, 2);
    AutomatonBuilder<> builder(small.structures());
    const auto name = [](StateId place, int at) {
      return std::to_string(static_cast<int>(place) * path + at);
    };
    for (const StateId place : small.states()) {
      builder.initial(name(place, path - 1));
      const bool is_marked =
          !small.labels().empty() &&
          std::count(small.labelled(0).begin(), small.labelled(0).end(), place) > 0;
      for (int at = 0; at < path; ++at) {
        if (is_marked) {
          builder.label("marked", {name(place, at)});
        }
        if (at == 0) continue;
        builder.transition(
            name(place, at), "tau",
            {{{1, 2}, name(place, at - 1)}, {{1, 2}, name(place, random.between(0, path - 1))}});
      }
      for (const TransitionId step : small.transitions(place)) {
        std::vector<AutomatonBuilder<>::NamedBranch> target;
        for (const auto& [next, p] : small.branches_of(step)) {
          target.push_back({p, name(next, random.between(0, path - 1))});
        }
        builder.transition(name(place, 0), small.actions()[small.action_of(step)], target,
                           {small.cost_of(step, 0), small.cost_of(step, 1)});
      }
    }
    CAPTURE(seed);
    const auto quotient = minimize(std::move(builder).build(), by_branching).quotient;
    const Options plainly{.step = Step::branching, .engine = Engine::reference};
    REQUIRE(compare(quotient, minimize(small, plainly).quotient, {.step = Step::strong}).related);
  }
}

TEST_CASE("no fingerprint decides branching") {
  const Rational prime(detail::Fingerprint::prime);
  const auto retrying = [](const Rational& leaving, const Rational& cost) {
    return AutomatonBuilder<>()
        .transition("s", "tau", {{leaving, "t"}, {1 - leaving, "s"}}, {cost * leaving})
        .transition("t", "a", "end")
        .build();
  };
  // The first cost has the residue of 1, and the second chance of leaving that of 0.
  CHECK_FALSE(compare(retrying({1, 2}, 1), retrying({1, 2}, 1 + prime), by_branching).related);
  CHECK(compare(retrying({1, 2}, 3), retrying(prime / parse_rational("1e20"), 3), by_branching)
            .related);
  CHECK(compare(retrying({1, 2}, 3), retrying(1 / prime, 3), by_branching).related);
}

TEST_CASE("threads change no result of branching", "[threads]") {
  Random random(6);
  const auto ring = tangled_ring(random, 60, 400);
  const auto alone = minimize(ring, {.step = Step::branching, .threads = 1});
  const auto together = minimize(ring, {.step = Step::branching, .threads = 3});
  CHECK(alone.quotient.state_count() <= 61);
  CHECK(alone.state_map == together.state_map);
  CHECK(text_of(alone.quotient) == text_of(together.quotient));
}

TEST_CASE("branching refuses the costs that it does not have") {
  const auto source = model("s tau -> t cost -1");
  CHECK_THROWS_WITH(minimize(source, by_branching), says("not negative"));
  CHECK(minimize(source, {.step = Step::branching, .costs = Costs::ignore}).state_map ==
        std::vector<StateId>{0, 0});
  for (const Costs costs : {Costs::cheapest, Costs::minor, Costs::stepwise, Costs::amortised}) {
    CHECK_THROWS_WITH(compare(source, source, {.step = Step::branching, .costs = costs}),
                      says("is not defined for branching"));
  }
}

}  // namespace cpa::test
