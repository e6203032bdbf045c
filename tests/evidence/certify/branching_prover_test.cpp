#include <string>

#include <cpa/evidence/json.hpp>

#include "evidence/certificates.hpp"
#include "support/catch.hpp"
#include "support/conformance.hpp"
#include "support/engines.hpp"

namespace cpa::test {

TEST_CASE("every verdict of branching has a valid certificate, and every quotient is minimal") {
  for (const ConformanceCase& known : branching_cases()) {
    for (const Options& options : with_branching()) {
      CAPTURE(known.name, name_of(options));
      const Certificate verdict =
          parse_certificate(to_json(certify(known.left, known.right, options)));
      REQUIRE(verdict.related == known.related.at(name_of(options)));
      REQUIRE(objection(verdict, known.left, known.right) == "none");

      const auto quotient = minimize(known.right, options).quotient;
      const Validity proven =
          check(certify_quotient(known.right, quotient, options), known.right, quotient);
      REQUIRE((proven.valid && proven.minimal));
      Certificate reverse = certify_quotient(quotient, known.right, options);
      const bool is_minimal =
          known.right_classes.at(name_of(options)) == reachable_part(known.right).state_count();
      REQUIRE(reverse.minimal.has_value() == is_minimal);
      reverse.minimal = certify_quotient(quotient, quotient, options).minimal;
      REQUIRE(check(reverse, quotient, known.right).valid == is_minimal);
    }
  }
}

TEST_CASE("both engines and the checker agree on branching") {
  int yes = 0;
  for (int seed = 0; seed < rounds(600); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto [left, right] = random_pair(random, 2 + seed % 9);
    const Options options{Step::branching, random.one_in(2) ? Costs::ignore : Costs::preserve,
                          Engine::reference};
    CAPTURE(seed);
    const Certificate certificate = certify(left, right, options);
    REQUIRE(certificate.related == compare(left, right, options).related);
    REQUIRE(objection(certificate, left, right) == "none");
    yes += certificate.related ? 1 : 0;
  }
  CHECK(covered(yes > 100 && yes < rounds(600) - 100));
}

TEST_CASE("a partition that is only a weak bisimulation does not prove branching") {
  const auto objection_to = [](const std::string& left, const std::string& right) {
    Certificate claim{Step::weak, Costs::ignore, true, {.blocks = {0, 0, 0}}};
    REQUIRE(objection(claim, model(left), model(right)) == "none");
    claim.step = Step::branching;
    return objection(claim, model(left), model(right));
  };
  CHECK(objection_to("s tau -> 1/2 s + 1/2 t\nt a -> s", "u a -> u") == "none");
  CHECK(objection_to("s tau -> t\ns tau -> s\nt a -> s", "u a -> u") ==
        "state 1 does not reach the form of transition 1");
}

TEST_CASE("the rules of other relations prove no no for branching") {
  const auto left = model("s tau -> t\nt a -> e");
  const auto right = model("s a -> e");
  Certificate claim = certify(left, right, {Step::strong_prob, Costs::ignore});
  REQUIRE(objection(claim, left, right) == "none");
  claim.step = Step::branching;
  CHECK_THAT(objection(claim, left, right), says("do not separate"));
  claim.without_costs.removals.push_back({.challenge = 2, .defender = 0, .chains = {{}}});
  CHECK_THAT(objection(claim, left, right), says("only signatures"));
  claim.without_costs.removals.clear();
  claim.without_costs.merges.push_back({.step = Step::branching, .cycles = {0, 1, 2, 3, 4}});
  CHECK_THAT(objection(claim, left, right), says("has no blocks"));
  claim.without_costs.merges[0].step = Step::weak;
  CHECK_THAT(objection(claim, left, right), says("does not keep this relation"));
}

}  // namespace cpa::test
