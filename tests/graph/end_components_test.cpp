#include <utility>

#include <cpa/graph/almost_sure.hpp>
#include <cpa/graph/end_components.hpp>
#include <cpa/model/partition.hpp>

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

TEST_CASE("end components are those of the textbook's rounds") {
  for (int seed = 0; seed < rounds(300); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const Sample sample(random, 12);
    const detail::ChoiceGraph& graph = sample.graph;
    detail::Components expected;
    for (detail::Flags usable = sample.all, before; std::exchange(before, usable) != usable;) {
      expected = graph.components(usable);
      for (const detail::ChoiceId choice : graph.choices()) {
        for (const auto& next : graph.successors(choice)) {
          if (expected.of[next.node] != expected.of[graph.source(choice)]) usable[choice] = 0;
        }
      }
    }
    if (graph.choice_count() == 0) continue;
    CAPTURE(seed);
    REQUIRE(Partition(end_components(graph).of) == Partition(expected.of));
  }
}

TEST_CASE("an end component is found that takes many rounds to show") {
  // Two nodes stay together by chance. Each node of a ladder falls off once the one above has.
  constexpr detail::NodeId top = 12;
  detail::ChoiceGraph graph(top + 2);
  const auto add = [&](detail::NodeId from, detail::NodeId first, detail::NodeId second) {
    graph.add_choice(from, 0);
    graph.add_successor(first, 0);
    graph.add_successor(second, 0);
  };
  add(0, 1, 2);
  add(1, 0, 2);
  add(2, 0, 1);
  for (detail::NodeId rung = 2; rung <= top; ++rung) add(rung, rung - 1, rung + 1);
  const detail::Components found = end_components(graph);
  CHECK(found.of[0] == found.of[1]);
  CHECK(found.of[0] == found.of[2]);
  CHECK(found.of[0] != found.of[top]);
}

}  // namespace cpa::test
