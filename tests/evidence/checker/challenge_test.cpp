#include <cpa/evidence/certify.hpp>
#include <cpa/evidence/detail/checker/challenge.hpp>

#include "evidence/certificates.hpp"
#include "support/catch.hpp"
#include "support/conformance.hpp"

namespace cpa::test {

TEST_CASE("a border must be that of bisimilarity") {
  const auto both = model("s tau -> t cost 1\ns tau -> u cost 1\nt a -> t\nu b -> u");
  Certificate certificate = certify(both, both, {.costs = Costs::minor});
  REQUIRE(objection(certificate, both, both) == "none");
  certificate.without_costs.removals.clear();
  CHECK_THAT(objection(certificate, both, both), says("not shown to be on the border"));
}

}  // namespace cpa::test
