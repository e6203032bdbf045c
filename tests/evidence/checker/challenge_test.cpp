#include <cpa/evidence/certify.hpp>
#include <cpa/evidence/detail/checker/challenge.hpp>

#include "evidence/certificates.hpp"
#include "support/catch.hpp"
#include "support/conformance.hpp"

namespace cpa::test {

TEST_CASE("a border must be that of bisimilarity") {
  const auto left = model("s tau -> t cost 1\ns tau -> u cost 1\nt a -> t\nu b -> u");
  const auto right = model("s tau -> t cost 2\ns tau -> v cost 1\nv tau -> u\nt a -> t\nu b -> u");
  Certificate certificate = certify(left, right, {.costs = Costs::minor});
  REQUIRE(objection(certificate, left, right) == "none");
  certificate.without_costs.trace.clear();
  CHECK_THAT(objection(certificate, left, right), says("not shown to be on the border"));
}

}  // namespace cpa::test
