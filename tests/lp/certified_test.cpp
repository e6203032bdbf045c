#include <vector>

#include <cpa/lp/certified.hpp>
#include <cpa/lp/default_solver.hpp>
#include <cpa/number/parse.hpp>

#include "lp/problems.hpp"
#include "support/catch.hpp"

namespace cpa::test {

TEST_CASE("an optimal basis is verified without repair") {
  struct Honest {
    [[nodiscard]] static lp::Solution<double> solve(const lp::Problem<double>& problem) {
      return ExactSimplex().solve(problem);
    }
  };
  const AlwaysAsking<Honest> solver;
  CHECK_FALSE(solver.solve(dense({2, 1}, {{{1, 1}, Sense::equal, 1}})).repaired);
  const auto close = dense({1, 1 - parse_rational("1e-30")}, {{{1, 1}, Sense::equal, 1}});
  CHECK(solver.solve(close).repaired);
  CHECK(solver.solve(close).values == std::vector<Rational>{0, 1});
}

}  // namespace cpa::test
