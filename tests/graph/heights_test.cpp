#include <cpa/graph/heights.hpp>

#include "support/catch.hpp"
#include "support/conformance.hpp"

namespace cpa::test {

TEST_CASE("heights follow the longest way that a scheduler can insist on") {
  const auto source = model(
      "s tau -> t\ns tau -> end\nt tau -> 1/2 s + 1/2 end\nend tau -> end\nend a -> p\n"
      "p tau -> q\nq tau -> p\nq tau -> end\n");
  const auto& table = detail::Access::data(source).table;
  const detail::ChoiceGraph graph(
      table, [&](StateId, TransitionId step) { return table.action[step] == tau; });
  const auto heights = detail::heights(graph, graph.predecessors());
  CHECK(heights[source.state("end")] == 0);
  CHECK(heights[source.state("t")] == 1);
  CHECK(heights[source.state("s")] == 2);
  CHECK(heights[source.state("p")] == detail::no_index);
}

}  // namespace cpa::test
