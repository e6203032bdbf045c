#include <utility>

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

TEST_CASE("costs that doubles cannot tell from short fractions are still exact") {
  constexpr detail::Index length = 40;
  const Rational tiny = Rational(1, 1'000'000'000'000'000) / 1'000'000'000'000'000;
  const Rational huge = Rational::from_double(0.89884656743115e308);  // twice that just fits
  for (const auto& costs : {std::pair<Rational, Rational>{1, tiny}, {1, -tiny}, {huge, tiny}}) {
    const Rational& unit = costs.first;
    const Rational& extra = costs.second;
    // A ring that each step leaves with probability 1/2, by either of two choices.
    detail::ChoiceGraph ring(length + 1);
    detail::ValuePool<Rational> values;
    for (const detail::NodeId node : detail::ids_below(length)) {
      for (const detail::Index which : {1U, 0U}) {
        ring.add_choice(node, which);
        ring.add_successor((node + 1) % length, values.intern({1, 2}));
        ring.add_successor(length, values.intern({1, 2}));
      }
    }
    detail::Flags goal(length + 1);
    goal[length] = 1;
    detail::Monitor monitor;
    const detail::ShortestPaths<Rational> paths(
        ring, ring.predecessors(), goal, detail::Flags(ring.choice_count(), 1), values,
        [&](detail::ChoiceId choice) { return unit + extra * ring.transition(choice); }, monitor);
    CHECK(paths.cost[0] == 2 * (extra > 0 ? unit : unit - tiny));
  }
}

}  // namespace cpa::test
