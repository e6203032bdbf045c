#include <stop_token>
#include <thread>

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

TEST_CASE("a long LP reports progress on the caller's thread, and stops on request") {
  const lp::Problem<> problem = packing(20'000);
  const auto check = [&](const auto& policy) {
    std::stop_source stop;
    int reports = 0;
    const auto report = [&, caller = std::this_thread::get_id()](const Progress&) {
      if (std::this_thread::get_id() == caller && ++reports == 3) stop.request_stop();
    };
    detail::Monitor monitor({.stop = stop.get_token(), .progress = report});
    CHECK_THROWS_AS(detail::SolverRef<Rational>(policy, monitor).solve(problem), Stopped);
  };
  check(ExactSimplex());
#ifdef CPA_WITH_GLPK
  check(Glpk());
  check(Certified<Glpk>());
#endif
}

}  // namespace cpa::test
