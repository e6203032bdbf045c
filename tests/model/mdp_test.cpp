#include <cpa/model/composition.hpp>
#include <cpa/model/mdp.hpp>

#include "model/samples.hpp"

namespace cpa::test {

TEST_CASE("MDPs are not closed under composition") {
  const Mdp step(one_step("tau", 1));
  CHECK(step.transition(0, tau) == 0);
  CHECK_THROWS_WITH(step.transition(1, tau), says("state t does not enable 'tau'"));
  CHECK_THROWS_WITH(Mdp(compose(step.automaton(), step.automaton())),
                    says("state (s,s) has two 'tau' transitions"));
}

}  // namespace cpa::test
