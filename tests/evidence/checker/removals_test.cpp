#include <cpa/evidence/certify.hpp>
#include <cpa/evidence/detail/checker/removals.hpp>

#include "evidence/certificates.hpp"
#include "support/catch.hpp"
#include "support/conformance.hpp"

namespace cpa::test {

TEST_CASE("a chain of duals rules out a circulation, and no link can be spared") {
  int chains = 0;
  for (const ConformanceCase& known : conformance_cases()) {
    Certificate certificate = certify(known.left, known.right);
    for (Proof& proof : certificate.with_costs) {
      for (Split& split : proof.trace) {
        if (!split.refusal || split.refusal->refusing[0].chains[0].size() < 2) continue;
        split.refusal->refusing[0].chains[0].pop_back();
        CHECK_THAT(objection(certificate, known.left, known.right), says("leaves room"));
        ++chains;
      }
    }
  }
  CHECK(covered(chains > 0));
}

TEST_CASE("a defender that gets to the frontier may yet do and spend anything") {
  const auto left = model("s tau -> t\nt a -> e cost 1");
  const auto right = model("s a -> e cost 1");
  Certificate forged{.with_costs = {{Costs::preserve}}};
  forged.with_costs[0].mismatch = {false, 0, {{3}}};
  Removal& removal = forged.with_costs[0].removals.emplace_back(Removal{2, 0, {{}}, {0}});
  CHECK_THAT(objection(forged, left, right), says("leaves room"));
  removal.chains[0].push_back({.prices = {-1}});
  CHECK_THAT(objection(forged, left, right), says("a price is negative"));
}

}  // namespace cpa::test
