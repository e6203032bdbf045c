#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include <cpa/graph/exact_choices.hpp>
#include <cpa/graph/path_bounds.hpp>
#include <cpa/graph/shortest_paths.hpp>

namespace cpa::detail {

/// `ShortestPaths` for an inexact type.
///
/// Policy iteration in doubles errs a little in each step of a run. That adds up on a cycle which
/// is rarely left, and a better way out of it may not show at all. So its result stands only if it
/// meets Bellman's equation within the tolerance, and every run along choices that seem cheapest is
/// shown to be short. Otherwise the costs are computed in fractions.
template <Scalar Number>
class RoundedPaths {
 public:
  using CostOf = std::function<Number(ChoiceId)>;

  RoundedPaths(const ChoiceGraph& graph, const Adjacency& predecessors, const Flags& goal,
               const Flags& usable, const ValuePool<Number>& values, CostOf cost_of,
               Monitor& monitor)
      : choices_(graph, values),
        predecessors_(predecessors),
        cost_of_(std::move(cost_of)),
        monitor_(monitor) {
    for (const ValueId id : ids_below(choices_.values.size())) {
      in_range_ &= PathBounds::append(probabilities_, choices_.values[id]);
    }
    if (graph.node_count() > few_nodes && solve_in_doubles(goal, usable)) return;
    const auto exact_cost = [this](ChoiceId choice) { return choices_.fraction(cost_of_(choice)); };
    exact_.emplace(choices_.graph, predecessors, goal, usable, choices_.values, exact_cost,
                   monitor);
    policy = exact_->policy;
    cost = rounded_keeping_signs<Number>(exact_->cost);
  }
  RoundedPaths(const RoundedPaths&) = delete;
  RoundedPaths& operator=(const RoundedPaths&) = delete;
  ~RoundedPaths() = default;

  /// Clears the choices that are on no cheapest way. Where runs may be long, a choice on a cycle
  /// could repeat its small excess any number of times, so it must have none.
  void keep_optimal(Flags& choices) const {
    const Components order = graph().components(choices);
    Flags has_no_excess = choices;
    if (exact_) exact_->keep_optimal(has_no_excess);
    for (const ChoiceId choice : positions_set(choices)) {
      const NodeId source = graph().source(choice);
      const auto next = graph().successors(choice);
      const bool is_on_cycle = std::any_of(next.begin(), next.end(), [&](auto successor) {
        return order.of[successor.node] == order.of[source];
      });
      if (exact_ && is_on_cycle) {
        choices[choice] = has_no_excess[choice];
      } else if (choice != policy[source] && below(cost[source], cost_through(choice))) {
        choices[choice] = 0;
      }
    }
  }

  /// By node: how often the policy is expected to be there, from these masses on the first nodes.
  [[nodiscard]] std::vector<Number> visits(const std::vector<Number>& start,
                                           Monitor& monitor) const {
    std::vector<Rational> masses;
    for (const Number& mass : start) masses.push_back(choices_.fraction(mass));
    if (exact_) return rounded_keeping_signs<Number>(exact_->visits(std::move(masses), monitor));
    std::vector<double> rough;
    for (const Rational& mass : masses) rough.push_back(mass.to_double());
    return rounded_keeping_signs<Number>(
        expected_visits(graph(), policy, probabilities_, std::move(rough), monitor));
  }

  [[nodiscard]] bool needed_fractions() const { return exact_.has_value(); }

  std::vector<Number> cost;      // by node
  std::vector<ChoiceId> policy;  // by node; it attains those costs

 private:
  using Quick = PolicyIteration<double, std::vector<double>, solve_roughly>;
  static constexpr Index few_nodes = 16;  // fractions stay short
  static constexpr double most_steps = 1e6;

  [[nodiscard]] const ChoiceGraph& graph() const { return choices_.graph; }

  [[nodiscard]] Number cost_through(ChoiceId choice) const {
    Number total = cost_of_(choice);
    for (const auto& [next, p] : graph().successors(choice)) {
      total += convert<Number>(probabilities_[p]) * cost[next];
    }
    return total;
  }

  bool solve_in_doubles(const Flags& goal, const Flags& usable) {
    std::vector<double> prices;
    for (const ChoiceId choice : graph().choices()) {
      in_range_ &= PathBounds::append(prices, cost_of_(choice));
    }
    if (!in_range_) return false;
    double unit = PathBounds::largest;  // for a guess, what is far below 1 is noise
    for (const double price : prices) unit = price > 0 ? std::min(unit, price) : unit;
    unit = std::exp2(std::floor(std::log2(unit)));
    const Components order = graph().components(usable);
    const auto price = [&](ChoiceId choice) { return prices[choice] / unit; };
    Quick least(graph(), predecessors_, order, probabilities_, price, monitor_);
    const Work before = monitor_.work();
    const Work budget =
        Work{4} * graph().choice_count() * std::min(graph().node_count(), 1U << 20U);
    const auto improve = [&] {
      least.improve(attractor(graph(), predecessors_, goal, usable), usable);
    };
    if (!monitor_.within(budget + Work{1000} * graph().choice_count(), improve)) return false;

    policy = least.policy();
    std::vector<double> costs;
    for (const NodeId node : graph().nodes()) {
      if (!PathBounds::append(costs, 0 - least.value(node) * unit)) return false;
    }
    cost = rounded_keeping_signs<Number>(costs);
    const std::optional<Flags> cheapest = seemingly_cheapest(usable);
    return cheapest && are_runs_short(*cheapest, 20 * (monitor_.work() - before));
  }

  /// Nothing if the costs miss Bellman's equation. A choice that only stays leads nowhere.
  [[nodiscard]] std::optional<Flags> seemingly_cheapest(const Flags& usable) const {
    Flags cheapest(usable.size());
    for (const ChoiceId choice : positions_set(usable)) {
      const NodeId source = graph().source(choice);
      if (policy[source] == no_index) continue;
      const Number total = cost_through(choice);
      if (same(total, cost[source])) {
        const auto next = graph().successors(choice);
        cheapest[choice] = next.size() > 1 || next[0].node != source ? 1 : 0;
      } else if (total < cost[source] || choice == policy[source]) {
        return std::nullopt;
      }
    }
    return cheapest;
  }

  /// Guesses the greatest expected numbers of steps. If each choice lowers those by half a step,
  /// then no policy takes more than twice as many.
  [[nodiscard]] bool are_runs_short(const Flags& choices, Work budget) const {
    const Components order = graph().components(choices);
    Quick steps(
        graph(), predecessors_, order, probabilities_, [](ChoiceId) { return -1.0; }, monitor_);
    if (!monitor_.within(budget, [&] { steps.improve(policy, choices); })) return false;
    for (const ChoiceId choice : positions_set(choices)) {
      const double before = steps.value(graph().source(choice));
      double after = 0;
      for (const auto& [next, p] : graph().successors(choice)) {
        after += probabilities_[p] * steps.value(next);
      }
      if (!(0 <= after && after + 0.5 <= before && before <= most_steps)) return false;
    }
    return true;
  }

  ExactChoices<Number> choices_;
  const Adjacency& predecessors_;
  CostOf cost_of_;
  Monitor& monitor_;
  std::vector<double> probabilities_;  // of the exact choices
  bool in_range_ = true;               // so that no product overflows or underflows
  std::optional<ShortestPaths<Rational>> exact_;
};

/// Least expected costs in any number type.
template <Scalar Number>
using CheapestWays =
    std::conditional_t<is_exact<Number>, ShortestPaths<Number>, RoundedPaths<Number>>;

}  // namespace cpa::detail
