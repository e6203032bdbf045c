#include <cpa/evidence/detail/checker/gains.hpp>

#include "evidence/certificates.hpp"
#include "support/catch.hpp"
#include "support/conformance.hpp"

namespace cpa::test {

TEST_CASE("a test parts two states only by bounds that hold") {
  // States 0 and 2 get to the goal, for 2 and for 3. State 2 can also idle for free.
  const auto left = model("s tau -> 1/2 s + 1/2 g cost 1\nlabel goal g");
  const auto right = model("s tau -> g cost 3\ns tau -> s\nlabel goal g");
  Certificate no{.with_costs = {{Costs::preserve}}};
  no.with_costs[0].mismatch = {false, 0, {{2}}};
  Test& test = no.with_costs[0].trace.emplace_back().test.emplace(Test{{1}, {1}, {5}});
  Stage& stage = test.stages.emplace_back(
      Stage{.states = {0, 1, 2, 3}, .least = {3, 5, 2, 5}, .parts = {{2}}});
  REQUIRE(objection(no, left, right) == "none");

  SECTION("bounds need not be tight, only apart") {
    stage.most = {4, 5, Rational(5, 2), 5};
    CHECK(objection(no, left, right) == "none");
    stage.most[2] = 3;
    CHECK_THAT(objection(no, left, right), says("may be equal"));
  }
  SECTION("idling for ever gains nothing") {
    stage.least[2] = 4;
    CHECK_THAT(objection(no, left, right), says("not attained"));
  }
  SECTION("a state that is left out must gain nothing") {
    stage = {.states = {0, 1, 3}, .least = {3, 5, 5}, .parts = {{2}}};
    CHECK_THAT(objection(no, left, right), says("gains more than"));
  }
  SECTION("a reward is for the whole block") {
    stage = {.states = {0, 1}, .least = {3, 5}, .parts = {{2}}};
    CHECK_THAT(objection(no, left, right), says("a reward is above"));
  }
  SECTION("as an order, it removes only the pairs whose defender gains less") {
    stage.parts.clear();
    std::swap(no.with_costs[0].orders.emplace_back(), test);
    no.with_costs[0].trace.clear();
    no.costs = no.with_costs[0].costs = Costs::stepwise;
    CHECK_THAT(objection(no, left, right), says("do not separate"));
  }
}

}  // namespace cpa::test
