#pragma once

#include <cpa/lp/certified.hpp>
#include <cpa/lp/exact_simplex.hpp>

#ifdef CPA_WITH_GLPK
#include <cpa/lp/glpk.hpp>
#endif

namespace cpa {

/// The policy of a call that is given no other. Both choices are exact. The CMake
/// target defines `CPA_WITH_GLPK` when it links GLPK.
#ifdef CPA_WITH_GLPK
using DefaultSolver = Certified<Glpk>;
#else
using DefaultSolver = ExactSimplex;
#endif

#ifdef CPA_PRECOMPILED
extern template lp::Solution<> detail::solve_monitored(const DefaultSolver&, const lp::Problem<>&,
                                                       detail::Monitor&);
#endif

}  // namespace cpa
