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
      for (Removal& removal : proof.removals) {
        if (removal.chains[0].size() < 2) continue;
        removal.chains[0].pop_back();
        CHECK_THAT(objection(certificate, known.left, known.right), says("leaves room"));
        ++chains;
      }
    }
  }
  CHECK(covered(chains > 0));
}

}  // namespace cpa::test
