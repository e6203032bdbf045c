#include <vector>

#include <cpa/graph/almost_sure.hpp>
#include <cpa/graph/policy_iteration.hpp>

#include "graph/samples.hpp"
#include "support/catch.hpp"
#include "support/effort.hpp"
#include "support/random.hpp"

namespace cpa::test {

TEST_CASE("optimal stopping gives the least value that no choice improves") {
  for (int seed = 0; seed < rounds(200); ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    const Sample sample(random, 30);
    const detail::ChoiceGraph& graph = sample.graph;
    CAPTURE(seed);
    const detail::Components order = graph.components(sample.all);
    detail::Monitor monitor;
    const auto price = [&](detail::ChoiceId choice) { return sample.cost[choice]; };
    detail::PolicyIteration<Rational> stopping(graph, sample.predecessors, order, sample.values,
                                               price, monitor);
    for (const int reward : {50, 3}) {  // a run must forget the last, even if that was abandoned
      std::vector<std::pair<detail::NodeId, Rational>> rewards;
      for (const auto node : detail::positions_set(sample.goal)) rewards.emplace_back(node, reward);
      monitor.within(random.below(300), [&] { stopping.stop_optimally(rewards); });
      stopping.stop_optimally(rewards);
      std::vector<Rational> value;
      for (const auto node : graph.nodes()) value.push_back(stopping.value(node));
      detail::Flags stops(graph.node_count());
      detail::Flags tight(graph.choice_count());
      for (const auto node : graph.nodes()) {
        REQUIRE(value[node] >= reward * sample.goal[node]);
        stops[node] = value[node] == reward * sample.goal[node] ? 1 : 0;
        for (const detail::ChoiceId choice : graph.choices(node)) {
          const Rational through = sample.mean(choice, value) - price(choice);
          REQUIRE(value[node] >= through);
          tight[choice] = value[node] == through ? 1 : 0;
        }
      }
      // Each value is attained: choices that lose nothing lead to a stop that loses nothing.
      REQUIRE(almost_surely_reaching(graph, sample.predecessors, stops, tight).nodes ==
              detail::Flags(stops.size(), 1));
    }
  }
}

}  // namespace cpa::test
