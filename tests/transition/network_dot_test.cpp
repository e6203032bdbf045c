#include <functional>
#include <sstream>

#include <cpa/lp/default_solver.hpp>
#include <cpa/transition/min_cost_lp.hpp>
#include <cpa/transition/network_dot.hpp>

#include "support/catch.hpp"
#include "support/channels.hpp"

namespace cpa::test {

TEST_CASE("a network is drawn with its names as text") {
  const auto model = AutomatonBuilder<>().transition("a \"b\" \\N &lt;", "go", "t", {3}).build();
  const auto network = build_network(model, 0, 1, Distribution<>::dirac(1), std::equal_to<>());
  std::ostringstream out;
  write_network_dot(out, model, network, DefaultSolver().solve(min_cost_lp(network)).values);
  CHECK_THAT(out.str(), says(R"(v2 [label="a \"b\" \\N &amp;lt;", shape=ellipse];)"));
  CHECK_THAT(out.str(), says(R"(v3 [label="go", shape=box, style=filled];)"));
  CHECK_THAT(out.str(), says(R"(v2 -> v3 [label="cost 3\nflow 1", style=bold];)"));
}

}  // namespace cpa::test
