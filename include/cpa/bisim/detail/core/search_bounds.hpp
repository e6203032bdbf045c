#pragma once

#include <vector>

#include <cpa/bisim/detail/core/system.hpp>
#include <cpa/graph/path_bounds.hpp>
#include <cpa/graph/rounded_paths.hpp>

namespace cpa::detail {

/// Two things that every answer must manage, each on its own far quicker to decide than the LP for
/// all. Where one is managed only just, as is common, only the choices that are best for it remain.
template <Scalar Number>
struct SearchBounds {
  const System<Number>& system;
  const ChoiceGraph& graph;  // the defender is its node 0
  const Adjacency& predecessors;
  Monitor& monitor;

  [[nodiscard]] CheapestWays<Number> cheapest_ways(const Flags& goal, const Flags& usable) const {
    const auto cost_of = [&model = system, &seen = graph](ChoiceId choice) {
      return model.cost(seen.transition(choice), 0);
    };
    return {graph, predecessors, goal, usable, system.values, cost_of, monitor};
  }

  /// Whether a lower bound in floating point shows that the goal costs more than is allowed. That
  /// is worth trying on long cycles, where the exact cost may have thousands of digits.
  [[nodiscard]] bool is_clearly_too_dear(const Flags& goal, const Flags& usable,
                                         const Number& allowed) const {
    constexpr Index long_cycles = 100;
    constexpr Index passes = 40;
    const auto has_long_cycles = [&] {
      return graph.node_count() > long_cycles &&
             graph.components(usable).count + long_cycles < graph.node_count();
    };
    if (!is_exact<Number> || !monitor.shortcuts.allows(Shortcut::cost_bounds) ||
        !(monitor.shortcuts.forces(Shortcut::cost_bounds) || has_long_cycles())) {
      return false;
    }
    // `PathBounds` wants one end. Goals, and the nodes outside their region, lead there for
    // nothing.
    const NodeId end = graph.node_count();
    ChoiceGraph rounded(end + 1);
    std::vector<double> costs{0};
    std::vector<double> probabilities{1};
    bool in_range = true;
    for (const NodeId node : graph.nodes()) {
      const Index before = rounded.choice_count();
      for (const ChoiceId choice : graph.choices(node)) {
        if (usable[choice] == 0 || goal[node] != 0) continue;
        rounded.add_choice(node, size_of(costs));
        in_range &= PathBounds::append(costs, system.cost(graph.transition(choice), 0));
        for (const auto& [next, p] : graph.successors(choice)) {
          rounded.add_successor(next, size_of(probabilities));
          in_range &= PathBounds::append(probabilities, system.values[p]);
        }
      }
      if (rounded.choice_count() > before) continue;
      rounded.add_choice(node, 0);
      rounded.add_successor(end, 0);
    }
    if (!in_range) return false;
    const Flags all(rounded.choice_count(), 1);
    const PathBounds least(rounded, all, probabilities, costs, passes, monitor, passes);
    return allowed < convert<Number>(least[0].low);
  }

  /// Whether the goal is surely reached within a cost. The choices must be its almost-sure region.
  bool keep_affordable(const Flags& goal, const Number& allowed, Flags& usable) const {
    if (is_clearly_too_dear(goal, usable, allowed)) return false;
    const CheapestWays<Number> least = cheapest_ways(goal, usable);
    // Within a tolerance, an answer may take a dear choice where it rarely gets.
    if (is_exact<Number> && least.cost[0] == allowed) least.keep_optimal(usable);
    return !below(allowed, least.cost[0]);
  }

  /// Whether the goal is reached with at least some probability. For exact numbers only.
  bool keep_likely(const Flags& goal, const Number& needed, Flags& usable) const {
    const Components order = graph.components(usable);
    const auto price = [&](ChoiceId choice) { return Number(usable[choice] != 0 ? 0 : 1); };
    PolicyIteration<Number> chance(graph, predecessors, order, system.values, price, monitor);
    typename PolicyIteration<Number>::Rewards rewards;
    for (const NodeId node : positions_set(goal)) rewards.emplace_back(node, Number(1));
    chance.stop_optimally(rewards);
    if (!same(chance.value(0), needed)) return needed < chance.value(0);
    for (const ChoiceId choice : positions_set(usable)) {
      Number mean(0);
      for (const auto& [next, p] : graph.successors(choice)) {
        mean += system.values[p] * chance.value(next);
      }
      if (below(mean, chance.value(graph.source(choice)))) usable[choice] = 0;
    }
    return true;
  }
};

}  // namespace cpa::detail
