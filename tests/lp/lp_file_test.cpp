#include <sstream>

#include <cpa/lp/lp_file.hpp>

#include "support/catch.hpp"

namespace cpa::test {

TEST_CASE("an LP file has whole numbers in its rows") {
  lp::Problem<> problem;
  const auto row = problem.add_row(lp::Sense::at_least, {1, 2});
  problem.add(row, problem.add_column({1, 4}), {1, 3});
  problem.add(row, problem.add_column(), -1);
  problem.add_row(lp::Sense::at_most, 5);
  std::ostringstream out;
  lp::write_lp(out, problem);
  CHECK(out.str() ==
        "Minimize\n cost: + 0.25 x0 + 0 x1\nSubject To\n r0: + 2 x0 - 6 x1 >= 3\n r1: 0 x0 <= "
        "5\nEnd\n");
}

}  // namespace cpa::test
