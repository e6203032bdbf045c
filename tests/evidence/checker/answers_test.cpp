#include <cpa/evidence/certify.hpp>
#include <cpa/evidence/detail/checker/answers.hpp>

#include "evidence/certificates.hpp"
#include "support/catch.hpp"
#include "support/conformance.hpp"

namespace cpa::test {

TEST_CASE("the checker refuses a circulation") {
  // The right model can go to `loop`, but never comes back; it pays nothing on its way to `a`.
  const auto left = model("s a -> e cost 1\ns a -> e\ns tau -> l\nl tau -> l cost 1");
  const auto right = model("s a -> e\ns tau -> l\nl tau -> l cost 1");
  const Certificate honest = certify(left, right);
  CHECK_FALSE(honest.related);
  CHECK(objection(honest, left, right) == "none");

  Certificate forged{.related = true, .with_costs = {{Costs::preserve}}};
  forged.with_costs[0].blocks = {0, 1, 2, 0, 1, 2};
  forged.with_costs[0].answers[{3, 0}].flow = {{{4, before}, 1}, {{6, before}, 1}};
  CHECK_THAT(objection(forged, left, right), says("not fed by the source"));
}

}  // namespace cpa::test
