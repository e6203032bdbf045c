#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include <cpa/graph/rounded_paths.hpp>
#include <cpa/number/parse.hpp>

#include "support/catch.hpp"
#include "support/effort.hpp"
#include "support/random.hpp"

namespace cpa::test {

TEST_CASE("least costs in doubles are right, and take fractions only for rare events") {
  int in_doubles = 0;
  int in_fractions = 0;
  for (int seed = 0; seed < rounds(100); ++seed) {
    CAPTURE(seed);
    Random random(static_cast<std::uint64_t>(seed));
    const bool has_rare_events = seed % 2 == 0;
    const Rational unit = parse_rational(random.pick(std::vector<std::string>{"1", "1e-30"}));
    constexpr detail::NodeId last = 20;
    detail::ChoiceGraph graph(last + 1);
    detail::ChoiceGraph rounded_graph(last + 1);
    detail::ValuePool<Rational> values;
    detail::ValuePool<double> rounded_values;
    std::vector<Rational> costs;
    for (const detail::NodeId node : detail::ids_below(last)) {
      for (const bool ends : {true, false}) {
        // One choice may end the run, and the other gets on for less.
        const bool is_rare = has_rare_events && random.one_in(2);
        const Rational chance =
            is_rare ? parse_rational("1e-20") : Rational(random.between(1, 4), 7);
        graph.add_choice(node, graph.choice_count());
        rounded_graph.add_choice(node, rounded_graph.choice_count());
        costs.push_back(is_rare ? 0 : unit * random.between(1, ends ? 50 : 3));
        for (const auto& [next, p] : {std::pair(ends && !is_rare ? last : node + 1, chance),
                                      std::pair(random.below(node + 1), 1 - chance)}) {
          graph.add_successor(next, values.intern(p));
          rounded_graph.add_successor(next, rounded_values.intern(p.to_double()));
        }
      }
    }
    detail::Flags goal(last + 1);
    goal[last] = 1;
    const detail::Flags all(graph.choice_count(), 1);
    const detail::Adjacency predecessors = graph.predecessors();
    detail::Monitor monitor;
    const detail::ShortestPaths<Rational> exact(
        graph, predecessors, goal, all, values, [&](auto choice) { return costs[choice]; },
        monitor);
    const detail::RoundedPaths<double> rounded(
        rounded_graph, predecessors, goal, all, rounded_values,
        [&](auto choice) { return costs[choice].to_double(); }, monitor);
    for (const detail::NodeId node : graph.nodes()) {
      const double expected = exact.cost[node].to_double();
      REQUIRE(std::abs(rounded.cost[node] - expected) <= 1e-8 * expected);
    }
    REQUIRE(std::abs(rounded.visits({1.0}, monitor)[last] - 1) < 1e-9);
    REQUIRE((has_rare_events || !rounded.needed_fractions()));
    ++(rounded.needed_fractions() ? in_fractions : in_doubles);
  }
  CHECK(covered(in_doubles >= 50 && in_fractions > 20));
}

TEST_CASE("a slightly cheaper way is found, though each step of it gains less than the tolerance") {
  // Node 0 may pay 1, or go round a free cycle that is rarely left for a node that pays 0.9999.
  const double chance = GENERATE(1e-6, 1e-13, 1e-40);
  constexpr detail::NodeId cheaper = 20;
  constexpr detail::NodeId end = 21;
  detail::ChoiceGraph graph(end + 1);
  detail::ValuePool<double> values;
  const std::vector<double> costs{0, 1, 0.9999};
  graph.add_choice(0, 1);
  graph.add_successor(end, detail::one_value);
  for (const detail::NodeId node : detail::ids_below(cheaper)) {
    graph.add_choice(node, 0);
    graph.add_successor((node + 1) % cheaper, values.intern(node == 0 ? 1 - chance : 1));
    if (node == 0) graph.add_successor(cheaper, values.intern(chance));
  }
  graph.add_choice(cheaper, 2);
  graph.add_successor(end, detail::one_value);
  detail::Flags goal(end + 1);
  goal[end] = 1;
  const detail::Adjacency predecessors = graph.predecessors();
  detail::Monitor monitor;
  const detail::RoundedPaths<double> paths(
      graph, predecessors, goal, detail::Flags(graph.choice_count(), 1), values,
      [&](auto choice) { return costs[graph.transition(choice)]; }, monitor);
  CHECK(std::abs(paths.cost[0] - 0.9999) < 1e-9);
}

}  // namespace cpa::test
