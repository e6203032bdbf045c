#include <stop_token>

#include <cpa/lp/default_solver.hpp>
#include <cpa/lp/detail/solver_ref.hpp>

#include "lp/problems.hpp"
#include "support/catch.hpp"

namespace cpa::test {

TEST_CASE("a failure is an exception, never infeasibility") {
  struct Failing {
    [[nodiscard]] static lp::Solution<> solve(const lp::Problem<>&) { return {}; }
  };
  const Failing failing;
  detail::Monitor monitor;
  CHECK_THROWS_AS(detail::SolverRef<Rational>(failing, monitor).solve({}), SolverError);
}

}  // namespace cpa::test
