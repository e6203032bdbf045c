#include <cpa/graph/almost_sure.hpp>
#include <cpa/graph/shortest_paths.hpp>

#include "graph/samples.hpp"
#include "support/catch.hpp"
#include "support/effort.hpp"
#include "support/random.hpp"

namespace cpa::test {

TEST_CASE("least costs meet Bellman's equations, and their policy gets to the goal") {
  int costly = 0;
  for (int seed = 0; seed < rounds(300); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const Sample sample(random, 80);
    const detail::ChoiceGraph& graph = sample.graph;
    CAPTURE(seed);
    const auto region = almost_surely_reaching(graph, sample.predecessors, sample.goal, sample.all);
    detail::Monitor monitor;
    const detail::ShortestPaths<Rational> paths(
        graph, sample.predecessors, sample.goal, region.choices, sample.values,
        [&](detail::ChoiceId choice) { return sample.cost[choice]; }, monitor);
    detail::Flags taken(graph.choice_count());
    for (const detail::ChoiceId choice : detail::positions_set(region.choices)) {
      const Rational through = sample.cost[choice] + sample.mean(choice, paths.cost);
      const Rational& least = paths.cost[graph.source(choice)];
      taken[choice] = paths.policy[graph.source(choice)] == choice ? 1 : 0;
      REQUIRE((taken[choice] != 0 ? through == least : through >= least));
      costly += least.denominator() > 1000 ? 1 : 0;
    }
    REQUIRE(almost_surely_reaching(graph, sample.predecessors, sample.goal, taken).nodes ==
            region.nodes);
  }
  CHECK(covered(costly > 50));
}

}  // namespace cpa::test
