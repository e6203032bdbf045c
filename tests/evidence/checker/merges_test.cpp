#include <cpa/evidence/detail/checker/merges.hpp>

#include "evidence/certificates.hpp"
#include "support/catch.hpp"
#include "support/conformance.hpp"

namespace cpa::test {

TEST_CASE("only states that can stand for each other are merged") {
  const auto left = model("s tau -> t cost 1\nt tau -> s\nt a -> e");
  const auto right = model("s a -> e");
  Certificate yes = certify(left, right, {.costs = Costs::ignore});
  REQUIRE(objection(yes, left, right) == "none");
  REQUIRE_FALSE(yes.without_costs.merges.back().cycles.empty());

  SECTION("a cycle must be free") {
    Certificate forged{.related = true, .with_costs = {yes.without_costs}};
    forged.with_costs[0].costs = Costs::preserve;
    CHECK_THAT(objection(forged, left, right), says("do not reach each other for free"));
  }
  SECTION("a strong step sees it") {
    yes.step = Step::strong;
    CHECK_THAT(objection(yes, left, right), says("does not keep this relation"));
  }
  SECTION("blocks must be a bisimulation") {
    yes.without_costs.merges = {{.blocks = {0, 0, 1, 0, 1}}};
    CHECK_THAT(objection(yes, left, right), says("the answer is missing"));
  }
}

TEST_CASE("a yes may rest only on a relation that implies it") {
  const auto left = model("s a -> e cost 1");
  const auto right = model("s a -> e cost 2");
  Certificate yes = certify(left, right, {.costs = Costs::stepwise});
  REQUIRE(yes.via.has_value());
  REQUIRE(objection(yes, left, right) == "none");
  yes.costs = Costs::cheapest;
  CHECK_THAT(objection(yes, left, right), says("does not imply"));
}

}  // namespace cpa::test
