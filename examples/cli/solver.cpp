#include <cpa/lp/default_solver.hpp>

#include "session.hpp"

namespace cli {

cpa::lp::Solution<> NamedSolver::solve(const cpa::lp::Problem<>& problem) const {
#ifdef CPA_WITH_GLPK
  if (name == "glpk") return cpa::Glpk().solve(problem);
#endif
  return name == "exact" ? cpa::ExactSimplex().solve(problem) : cpa::DefaultSolver().solve(problem);
}

}  // namespace cli
