#include <string>

#include <cpa/bisim/detail/core/answer_search.hpp>
#include <cpa/lp/default_solver.hpp>

#include "support/catch.hpp"
#include "support/channels.hpp"
#include "support/engines.hpp"

namespace cpa::test {

TEST_CASE("a refusal that shows nearby needs no LP of the whole cycle") {
  struct SmallOnly {
    [[nodiscard]] lp::Solution<> solve(const lp::Problem<>& problem) const {
      if (problem.rows().size() > 100) throw SolverError("the LP is large");
      return ExactSimplex().solve(problem);
    }
  };
  constexpr int length = 1000;
  AutomatonBuilder<> builder;
  for (int i = 0; i < length; ++i) {
    const std::string here = std::to_string(i);
    builder.transition(here, "tau", {{{1, 2}, std::to_string((i + 1) % length)}, {{1, 2}, here}},
                       {1});
  }
  const auto ring = builder.transition("0", "out", "end").build();
  CHECK(minimize(ring, {}, SmallOnly()).quotient.state_count() == length + 1);
}

}  // namespace cpa::test
