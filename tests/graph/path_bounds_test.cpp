#include <vector>

#include <cpa/graph/path_bounds.hpp>
#include <cpa/graph/shortest_paths.hpp>

#include "graph/samples.hpp"
#include "support/catch.hpp"
#include "support/effort.hpp"

namespace cpa::test {
namespace {

/// A sample in which every node may also stop, for a reward or a charge.
struct Stoppable {
  Stoppable(const Sample& sample, Random& random) : graph(sample.graph.node_count() + 1) {
    for (const detail::NodeId node : sample.graph.nodes()) {
      add(node, random.between(-30, 30), {{{sample.graph.node_count(), detail::one_value}}});
      for (const detail::ChoiceId choice : sample.graph.choices(node)) {
        add(node, sample.cost[choice], sample.graph.successors(choice));
      }
    }
    for (const detail::ValueId id : detail::ids_below(sample.values.size())) {
      probabilities.push_back(sample.values[id].to_double());
    }
  }

  void add(detail::NodeId node, const Rational& its_cost,
           std::span<const detail::ChoiceGraph::Successor> successors) {
    graph.add_choice(node, graph.choice_count());
    cost.push_back(its_cost.to_double());
    for (const auto& [next, probability] : successors) graph.add_successor(next, probability);
  }

  detail::ChoiceGraph graph;
  std::vector<double> cost;
  std::vector<double> probabilities;
};

}  // namespace

TEST_CASE("bounds hold after any number of passes, and meet after many") {
  for (int seed = 0; seed < rounds(200); ++seed) {
    CAPTURE(seed);
    Random random(static_cast<std::uint64_t>(seed));
    const Sample sample(random, 30);
    const Stoppable problem(sample, random);
    const detail::ChoiceGraph& graph = problem.graph;
    const detail::Flags all(graph.choice_count(), 1);
    detail::Flags goal(graph.node_count());
    goal.back() = 1;
    detail::Monitor monitor;
    const auto cost_of = [&](detail::ChoiceId c) { return Rational::from_double(problem.cost[c]); };
    const auto exact = detail::ShortestPaths<Rational>(graph, graph.predecessors(), goal, all,
                                                       sample.values, cost_of, monitor)
                           .cost;
    for (const detail::Index passes : {1U, 3U, 100'000U}) {
      const detail::PathBounds bounds(graph, all, problem.probabilities, problem.cost, passes,
                                      monitor);
      for (const detail::NodeId node : graph.nodes()) {
        REQUIRE(Rational::from_double(bounds[node].low) <= exact[node]);
        REQUIRE(Rational::from_double(bounds[node].high) >= exact[node]);
        if (passes > 3) REQUIRE(bounds[node].high - bounds[node].low < 1e-6);
      }
    }
  }
}

TEST_CASE("a negative cost on a cycle is bounded only if the cycle has to end") {
  // Nodes 0 and 1 gain 1 for each step to the other, and node 2 may go to node 0.
  for (const bool leaks : {true, false}) {
    detail::ChoiceGraph graph(4);
    for (const detail::NodeId node : {0U, 1U, 2U}) {
      graph.add_choice(node, 0);
      graph.add_successor(3, 0);
      graph.add_choice(node, node == 2 ? 0 : 1);
      graph.add_successor(node == 0 ? 1 : 0, leaks ? 1 : 0);
      if (leaks) graph.add_successor(3, 1);
    }
    const std::vector<double> probabilities{1, 0.5};
    const std::vector<double> costs{0, -1};
    detail::Monitor monitor;
    const detail::PathBounds bounds(graph, detail::Flags(6, 1), probabilities, costs, 200, monitor);
    if (leaks) {
      CHECK((bounds[0].low <= -2 && bounds[0].low > -2.000001));
      CHECK((bounds[2].high >= -1 && bounds[2].high < -0.999999));
    } else {
      CHECK(bounds[2].high <= -detail::PathBounds::endless);
    }
  }
}

}  // namespace cpa::test
