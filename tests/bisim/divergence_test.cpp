#include <string>
#include <vector>

#include <cpa/bisim/check_relation.hpp>
#include <cpa/bisim/detail/divergence.hpp>
#include <cpa/model/view.hpp>

#include "support/catch.hpp"
#include "support/conformance.hpp"
#include "support/effort.hpp"
#include "support/engines.hpp"
#include "support/random.hpp"
#include "support/sketch.hpp"

namespace cpa::test {

TEST_CASE("a state diverges if internal steps can surely go on without changing labels") {
  const auto automaton = model(
      "states loop before retry visible up down\nlabel high up\n"
      "loop tau -> loop cost 1\nbefore tau -> loop\nretry tau -> 1/2 retry + 1/2 visible\n"
      "visible a -> visible\nup tau -> down\ndown tau -> up");
  std::vector<std::string> diverging;
  for (const StateId state : detail::positions_set(detail::diverging_states(automaton))) {
    diverging.push_back(automaton.state_name(state));
  }
  CHECK(diverging == std::vector<std::string>{"loop", "before"});
}

TEST_CASE("the marks of weak-div are told from a user's own names") {
  const Options options{.step = Step::weak_div};
  const auto looping = model("label diverges s\nlabel door t\ns enter -> t\ns tau -> s");
  const auto still = model("label diverges s\nlabel door t\ns enter -> t");
  CHECK_FALSE(compare(looping, still, options).related);
  const auto quotient = minimize(looping, options).quotient;
  CHECK(quotient.labels() == looping.labels());
  CHECK(quotient.actions() == looping.actions());
}

TEST_CASE("a weak-div quotient has a free loop on each diverging class, and no other") {
  const auto automaton = model("s tau -> t\nt a -> u\nu tau -> u cost 2");
  const auto quotient = [&](Costs costs, bool drop_redundant) {
    return minimize(automaton,
                    {.step = Step::weak_div, .costs = costs, .drop_redundant = drop_redundant})
        .quotient;
  };
  for (const bool drop : {false, true}) {
    CHECK(text_of(quotient(Costs::cheapest, drop)).ends_with("\ns a -> u\nu tau -> u\n"));
    CHECK(text_of(quotient(Costs::preserve, drop))
              .ends_with("\ns a -> u\nu tau -> u cost 2\nu tau -> u\n"));
  }
}

TEST_CASE("weak-div survives hiding and dropping labels") {
  int related = 0;
  for (int seed = 0; seed < rounds(200); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto [left, right] = random_pair(random, 6);
    for (const Options& options : with_divergence({})) {
      if (!compare(left, right, options).related) continue;
      ++related;
      CAPTURE(seed, name_of(options));
      REQUIRE(compare(hide(left, {"a"}), hide(right, {"a"}), options).related);
      REQUIRE(compare(keep_labels(left, {}), keep_labels(right, {}), options).related);
    }
  }
  CHECK(covered(related > 100));
}

TEST_CASE("the checker names a pair that differs in divergence, and weak-div has no minor") {
  const auto looping = model("s a -> s\ns tau -> s");
  const auto both = disjoint_union(looping, model("s a -> s"));
  const Partition together({0, 0});
  CHECK(check_bisimulation(both, together).holds());
  CHECK(check_bisimulation(both, together, {.step = Step::weak_div}).violation.value().kind ==
        Violation::Kind::divergence);
  CHECK_THROWS_WITH(compare(looping, looping, {.step = Step::weak_div, .costs = Costs::minor}),
                    says("not defined for weak-div"));
}

}  // namespace cpa::test
