#include <cpa/lp/default_solver.hpp>
#include <cpa/transition/detail/flow_lp.hpp>
#include <cpa/transition/min_cost_lp.hpp>
#include <cpa/transition/weak_transition.hpp>

#include "support/catch.hpp"
#include "support/effort.hpp"
#include "support/random.hpp"
#include "support/sketch.hpp"

namespace cpa::test {

TEST_CASE("the compact LP has the optimum of the paper's") {
  using Lp = detail::FlowLp<Rational>;
  int feasible = 0;
  for (int seed = 0; seed < rounds(300); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const auto source = Sketch::draw(random, 5).edited(random).build();
    if (source.transition_count() == 0) continue;
    const TransitionId challenge = random.below(source.transition_count());
    const auto network = build_network(source, StateId{0}, source.action_of(challenge),
                                       source.target_of(challenge), std::less_equal<>());
    Lp compact(network);
    compact.minimize_cost(0);
    const auto ours = ExactSimplex().solve(compact.problem);
    const auto theirs = ExactSimplex().solve(min_cost_lp(network));
    CAPTURE(seed);
    REQUIRE(ours.status == theirs.status);
    REQUIRE(ours.objective == theirs.objective);
    if (ours.status != lp::Status::optimal) continue;
    REQUIRE(extract_transition(source, network, compact.flow(ours.values)).cost() ==
            ours.objective);
    ++feasible;
  }
  CHECK(covered(feasible > 50 && feasible < 280));
}

}  // namespace cpa::test
