#include <cpa/lp/default_solver.hpp>
#include <cpa/transition/min_cost_lp.hpp>
#include <cpa/transition/network.hpp>

#include "support/catch.hpp"
#include "support/channels.hpp"

namespace cpa::test {

TEST_CASE("the network reads a relation from the target to the state reached") {
  const auto model = AutomatonBuilder<>().transition("s", "a", "v").state("u").build();
  const StateId u = model.state("u");
  const StateId v = model.state("v");
  const auto status = [&](const Relation& relation) {
    const auto network =
        build_network(model, 0, model.action("a"), Distribution<>::dirac(u), relation);
    return DefaultSolver().solve(min_cost_lp(network)).status;
  };
  CHECK(status({{u, v}}) == lp::Status::optimal);
  CHECK(status({{v, u}}) == lp::Status::infeasible);
}

}  // namespace cpa::test
