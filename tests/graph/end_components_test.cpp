#include <cpa/graph/almost_sure.hpp>
#include <cpa/graph/end_components.hpp>

#include "graph/samples.hpp"
#include "support/catch.hpp"
#include "support/effort.hpp"
#include "support/random.hpp"

namespace cpa::test {

TEST_CASE("the nodes of an end component reach each other almost surely") {
  int joined = 0;
  for (int seed = 0; seed < rounds(300); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const Sample sample(random, 8);
    const detail::ChoiceGraph& graph = sample.graph;
    CAPTURE(seed);
    const detail::Components found = end_components(graph);
    for (const detail::NodeId node : graph.nodes()) {
      detail::Flags goal(graph.node_count());
      goal[node] = 1;
      const auto region = almost_surely_reaching(graph, sample.predecessors, goal, sample.all);
      for (const detail::NodeId other : graph.nodes()) {
        if (other == node || found.of[other] != found.of[node]) continue;
        REQUIRE(region.nodes[other] == 1);
        ++joined;
      }
    }
  }
  CHECK(covered(joined > 300));
}

}  // namespace cpa::test
