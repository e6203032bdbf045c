#include <cfenv>
#include <string>
#include <vector>

#include <cpa/graph/path_bounds.hpp>
#include <cpa/graph/shortest_paths.hpp>
#include <cpa/number/parse.hpp>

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

/// An exact problem whose last node is the goal. Choices go by their position.
struct Problem {
  explicit Problem(detail::Index node_count) : graph(node_count) {}

  /// With `chance` it leads to `rare`, and otherwise to `usual`.
  void add(detail::NodeId node, Rational its_cost, detail::NodeId usual, detail::NodeId rare = 0,
           const Rational& chance = 0) {
    graph.add_choice(node, graph.choice_count());
    cost.push_back(std::move(its_cost));
    graph.add_successor(usual, values.intern(usual == rare ? 1 : 1 - chance));
    if (chance != 0 && usual != rare) graph.add_successor(rare, values.intern(chance));
  }

  [[nodiscard]] detail::PathBounds bounds(detail::Index passes) {
    for (const detail::ValueId id : detail::ids_below(values.size())) {
      REQUIRE(detail::PathBounds::append(rounded_values, values[id]));
    }
    for (const Rational& each : cost) REQUIRE(detail::PathBounds::append(rounded_cost, each));
    return {graph, all(), rounded_values, rounded_cost, passes, monitor};
  }

  [[nodiscard]] std::vector<Rational> least_costs() {
    detail::Flags goal(graph.node_count());
    goal.back() = 1;
    const auto cost_of = [&](detail::ChoiceId choice) { return cost[choice]; };
    return detail::ShortestPaths<Rational>(graph, graph.predecessors(), goal, all(), values,
                                           cost_of, monitor)
        .cost;
  }

  [[nodiscard]] detail::Flags all() const { return detail::Flags(graph.choice_count(), 1); }

  detail::ChoiceGraph graph;
  detail::ValuePool<Rational> values;
  std::vector<Rational> cost;
  std::vector<double> rounded_values;
  std::vector<double> rounded_cost;
  detail::Monitor monitor;
};

/// Chains of rare events take its least costs far beyond the range of doubles, both ways. A step
/// that gains may always end the run, so all are finite.
Problem extreme_problem(Random& random, bool gains_on_the_way) {
  const auto goal = static_cast<detail::NodeId>(random.between(2, 12));
  const auto speck = [&] { return parse_rational("1e-" + std::to_string(random.between(0, 58))); };
  const auto amount = [&] { return random.one_in(2) ? speck() : 1 / speck(); };
  Problem problem(goal + 1);
  for (const detail::NodeId node : detail::ids_below(goal)) {
    problem.add(node, random.one_in(5) ? -amount() : 0, goal);
    for (int count = random.between(1, 2); count > 0; --count) {
      const Rational chance = speck() / 3;
      const detail::NodeId other = random.one_in(2) ? node : random.below(goal);
      if (gains_on_the_way && random.one_in(3)) {
        problem.add(node, -amount(), other, goal, chance);
      } else {
        const Rational cost = random.one_in(3) ? amount() : 0;
        problem.add(node, cost, random.one_in(2) ? goal : other, node + 1, chance);
      }
    }
  }
  return problem;
}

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

TEST_CASE("bounds hold at any magnitude, in any rounding mode, and prove themselves") {
  struct Rounding {
    explicit Rounding(int mode) { std::fesetround(mode); }
    ~Rounding() { std::fesetround(FE_TONEAREST); }
  };
  const std::vector modes{FE_TONEAREST, FE_TONEAREST, FE_UPWARD, FE_DOWNWARD};
  for (int seed = 0; seed < rounds(400); ++seed) {
    CAPTURE(seed);
    Random random(static_cast<std::uint64_t>(seed));
    const bool gains_on_the_way = seed % 2 == 0;
    Problem problem = extreme_problem(random, gains_on_the_way);
    const std::vector<Rational> exact = problem.least_costs();
    const Rounding rounding(random.pick(modes));
    const detail::PathBounds bounds = problem.bounds(24);
    const auto low = [&](detail::NodeId node) { return Rational::from_double(bounds[node].low); };
    for (const detail::NodeId node : problem.graph.nodes()) {
      REQUIRE((bounds[node].low == -detail::PathBounds::unbounded || low(node) <= exact[node]));
      REQUIRE(bounds[node].high > -detail::PathBounds::unbounded);
      REQUIRE(Rational::from_double(bounds[node].high) >= exact[node]);
    }
    if (gains_on_the_way) continue;
    // The checker of certificates asks that no choice undercut a lower bound.
    for (const detail::ChoiceId choice : problem.graph.choices()) {
      Rational total = problem.cost[choice];
      for (const auto& [next, p] : problem.graph.successors(choice)) {
        total += problem.values[p] * low(next);
      }
      REQUIRE(low(problem.graph.source(choice)) <= total);
    }
  }
}

TEST_CASE("a huge gain is not an endless one, and no gain is exactly 0") {
  // Node 0 gains 1e50 about 1e50 times. Node 1 gets there rarely, and node 2 never.
  const Rational rare = parse_rational("1e-50");
  Problem problem(4);
  problem.add(0, -1 / rare, 0, 3, rare);
  problem.add(1, 0, 3, 0, rare);
  problem.add(2, 0, 3);
  const detail::PathBounds bounds = problem.bounds(24);
  CHECK((bounds[1].low <= -1e50 && bounds[1].low > -1.000001e50));
  CHECK((bounds[1].high >= -1e50 && bounds[1].high < -0.999999e50));
  CHECK((bounds[2].low == 0 && bounds[2].high == 0));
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
      CHECK(bounds[2].high == -detail::PathBounds::unbounded);
    }
  }
}

}  // namespace cpa::test
