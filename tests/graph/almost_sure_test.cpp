#include <vector>

#include <cpa/graph/almost_sure.hpp>

#include "graph/samples.hpp"
#include "support/catch.hpp"
#include "support/effort.hpp"
#include "support/random.hpp"

namespace cpa::test {

TEST_CASE("the almost-sure region is the textbook's nested fixpoint, in each lane") {
  int partial = 0;
  for (int seed = 0; seed < rounds(300); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const Sample sample(random, 10);
    const detail::ChoiceGraph& graph = sample.graph;
    CAPTURE(seed);
    std::vector<std::uint64_t> goal(graph.node_count());
    std::vector<std::uint64_t> usable(graph.choice_count());
    for (auto& lanes : goal) lanes = random.bits() & random.bits();
    for (auto& lanes : usable) lanes = random.bits() | random.bits();
    std::vector<std::uint64_t> outer(goal.size(), ~std::uint64_t{0});
    for (std::size_t round = 0; round <= goal.size(); ++round) {
      std::vector<std::uint64_t> inner = goal;
      for (std::size_t pass = 0; pass < goal.size(); ++pass) {
        for (const detail::ChoiceId choice : graph.choices()) {
          std::uint64_t stays = usable[choice];
          std::uint64_t nears = 0;
          for (const auto& next : graph.successors(choice)) {
            stays &= outer[next.node];
            nears |= inner[next.node];
          }
          inner[graph.source(choice)] |= stays & nears;
        }
      }
      outer = inner;
    }
    REQUIRE(almost_surely_reaching(graph, sample.predecessors, goal, usable).nodes == outer);
    partial += outer != goal ? 1 : 0;
  }
  CHECK(covered(partial > 150));
}

}  // namespace cpa::test
