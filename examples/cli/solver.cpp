#include <cpa/lp/default_solver.hpp>

#include "session.hpp"

namespace cli {

cpa::lp::Solution<> NamedSolver::solve(const cpa::lp::Problem<>& problem) const {
  cpa::detail::Monitor unwatched;
  return solve(problem, unwatched);
}

cpa::lp::Solution<> NamedSolver::solve(const cpa::lp::Problem<>& problem,
                                       cpa::detail::Monitor& monitor) const {
  using cpa::detail::solve_monitored;
#ifdef CPA_WITH_GLPK
  if (name == "glpk") return solve_monitored(cpa::Glpk(), problem, monitor);
#endif
  return name == "exact" ? solve_monitored(cpa::ExactSimplex(), problem, monitor)
                         : solve_monitored(cpa::DefaultSolver(), problem, monitor);
}

}  // namespace cli
