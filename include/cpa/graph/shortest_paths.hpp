#pragma once

#include <cmath>
#include <functional>
#include <utility>
#include <vector>

#include <cpa/graph/almost_sure.hpp>
#include <cpa/graph/policy_iteration.hpp>
#include <cpa/number/detail/simplest_fraction.hpp>

namespace cpa::detail {

/// The least expected costs of reaching a goal almost surely: a stochastic shortest path problem.
/// Policy iteration in doubles proposes a policy, so that exact arithmetic on long cycles mostly
/// has just that one to evaluate. Where the doubles are near short fractions, checking those is
/// enough. An inexact type needs `RoundedPaths`.
template <Scalar Number>
class ShortestPaths {
 public:
  using CostOf = std::function<Number(ChoiceId)>;

  /// `usable` holds the choices of the goal's almost-sure region. Nodes outside that get cost 0.
  ShortestPaths(const ChoiceGraph& graph, const Adjacency& predecessors, const Flags& goal,
                const Flags& usable, const ValuePool<Number>& values, CostOf cost_of,
                Monitor& monitor)
      : policy(attractor(graph, predecessors, goal, usable)),
        graph_(graph),
        values_(values),
        cost_of_(std::move(cost_of)) {
    constexpr Index long_cycles = 16;
    const Components order = graph.components(usable);
    if (order.count + long_cycles < graph.node_count()) {
      const Rounded rounded{values};
      const auto price = [&](ChoiceId choice) { return convert<double>(cost_of_(choice)); };
      Quick quick(graph, predecessors, order, rounded, price, monitor);
      monitor.within(Work{4000} * graph.choice_count(), [&] { quick.improve(policy, usable); });
      std::vector<ChoiceId> proposal = quick.policy();
      const bool is_fixed_point =
          guess_costs(quick, monitor) && improve_on_guess(proposal, usable, monitor);
      if (adopt(proposal, predecessors, goal) && is_fixed_point) return;
      cost.clear();
    }
    PolicyIteration<Number> exact(graph, predecessors, order, values, cost_of_, monitor);
    exact.improve(std::move(policy), usable);
    policy = exact.policy();
    for (const NodeId node : graph.nodes()) cost.push_back(-exact.value(node));
  }

  /// Clears the choices that are on no cheapest way.
  void keep_optimal(Flags& choices) const {
    for (const ChoiceId choice : graph_.choices()) {
      if (choices[choice] == 0 || policy[graph_.source(choice)] == choice) continue;
      if (!same(cost_through(choice), cost[graph_.source(choice)])) choices[choice] = 0;
    }
  }

  /// By node: how often the policy is expected to be there, from these masses on the first nodes.
  [[nodiscard]] std::vector<Number> visits(std::vector<Number> start, Monitor& monitor) const {
    return expected_visits(graph_, policy, values_, std::move(start), monitor);
  }

  std::vector<Number> cost;      // by node
  std::vector<ChoiceId> policy;  // by node; it attains those costs

 private:
  struct Rounded {
    const ValuePool<Number>& values;
    double operator[](ValueId id) const { return convert<double>(values[id]); }
  };

  using Quick = PolicyIteration<double, Rounded, solve_roughly>;

  [[nodiscard]] Number cost_through(ChoiceId choice) const {
    Number total = cost_of_(choice);
    for (const auto& [next, p] : graph_.successors(choice)) total += values_[p] * cost[next];
    return total;
  }

  /// False unless all costs are near short fractions, as in a regular model.
  bool guess_costs(const Quick& quick, Monitor& monitor) {
    if (!is_exact<Number> || !monitor.shortcuts.allows(Shortcut::guessed_costs)) return false;
    constexpr int longest_denominator = 1 << 14;
    for (const NodeId node : graph_.nodes()) {
      monitor.spend(40);
      const double rough = -quick.value(node);
      const double error = 1e-11 * (1 + std::abs(rough));
      if (!std::isfinite(std::abs(rough) + error)) return false;
      const Rational guess =
          simplest_fraction(convert<Rational>(rough - error), convert<Rational>(rough + error));
      if (guess.denominator() > longest_denominator) return false;
      cost.push_back(convert<Number>(guess));
    }
    return true;
  }

  /// Settles what was a tie in doubles. Says whether the guessed costs meet Bellman's equation.
  bool improve_on_guess(std::vector<ChoiceId>& proposal, const Flags& usable,
                        Monitor& monitor) const {
    bool is_fixed_point = true;
    for (const NodeId node : graph_.nodes()) {
      Number least = proposal[node] == no_index ? Number(0) : cost_through(proposal[node]);
      for (const ChoiceId choice : graph_.choices(node)) {
        if (usable[choice] == 0 || choice == proposal[node]) continue;
        Number total = cost_through(choice);
        monitor.spend(graph_.successors(choice).size() * arithmetic_effort(total));
        if (!(total < least)) continue;
        least = std::move(total);
        proposal[node] = choice;
      }
      is_fixed_point = is_fixed_point && least == cost[node];
    }
    return is_fixed_point;
  }

  /// Rounding may have closed a cycle. Nodes that the proposal cuts off from the goal keep their
  /// old choice, and then this is false.
  bool adopt(const std::vector<ChoiceId>& proposal, const Adjacency& predecessors,
             const Flags& goal) {
    Flags is_proposed(graph_.choice_count());
    for (const ChoiceId choice : proposal) {
      if (choice != no_index) is_proposed[choice] = 1;
    }
    const std::vector<ChoiceId> proper = attractor(graph_, predecessors, goal, is_proposed);
    for (const NodeId node : graph_.nodes()) {
      if (proper[node] != no_index) policy[node] = proper[node];
    }
    return proper == proposal;
  }

  const ChoiceGraph& graph_;
  const ValuePool<Number>& values_;
  CostOf cost_of_;
};

}  // namespace cpa::detail
