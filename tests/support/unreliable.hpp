#pragma once

#include <cpa/lp/solver.hpp>

#include "support/random.hpp"

namespace cpa::test {

/// Claims anything, with a random basis, or gives up.
struct Unreliable {
  mutable Random random{7};
  lp::Solution<double> solve(const lp::Problem<double>& problem) const {
    if (random.one_in(8)) throw SolverError("timed out");
    lp::Solution<double> lie{.status = static_cast<lp::Status>(random.below(4))};
    for (int i = random.between(0, 12); i > 0; --i) {
      lie.basis.columns.push_back(random.below(problem.columns().size() + 2));
      if (random.one_in(3)) lie.basis.rows.push_back(random.below(problem.rows().size() + 2));
    }
    return lie;
  }
};

}  // namespace cpa::test
