#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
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
/// is rarely left, and a better way out of it may not show at all. So its result stands only if its
/// error in Bellman's equation, times the length of the runs that seem cheapest, is within the
/// tolerance. Otherwise the costs are computed in fractions.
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

  /// Clears the choices that are on no cheapest way. One on a cycle may repeat its excess in every
  /// step of a run.
  void keep_optimal(Flags& choices) const {
    const Components order = graph().components(choices);
    Flags has_no_excess = choices;
    if (exact_) exact_->keep_optimal(has_no_excess);
    for (const ChoiceId choice : positions_set(choices)) {
      const NodeId source = graph().source(choice);
      if (choice == policy[source]) continue;
      const auto next = graph().successors(choice);
      const bool is_on_cycle = std::any_of(next.begin(), next.end(), [&](auto successor) {
        return order.of[successor.node] == order.of[source];
      });
      if (exact_ && is_on_cycle) {
        choices[choice] = has_no_excess[choice];
      } else if (excess(choice) * (is_on_cycle ? most_steps_ : 1) > tolerance) {
        choices[choice] = 0;
      }
    }
  }

  /// By node: how often the policy is expected to be there, from these masses on the first nodes.
  [[nodiscard]] std::vector<Number> visits(const std::vector<Number>& start,
                                           Monitor& monitor) const {
    std::vector<Rational> masses;
    masses.reserve(start.size());
    for (const Number& mass : start) masses.push_back(choices_.fraction(mass));
    if (exact_) return rounded_keeping_signs<Number>(exact_->visits(std::move(masses), monitor));
    std::vector<double> rough = rounded_keeping_signs<double>(masses);
    return rounded_keeping_signs<Number>(
        expected_visits(graph(), policy, probabilities_, std::move(rough), monitor));
  }

  [[nodiscard]] bool needed_fractions() const { return exact_.has_value(); }

  std::vector<Number> cost;      // by node
  std::vector<ChoiceId> policy;  // by node; it attains those costs

 private:
  using Quick = PolicyIteration<double, std::vector<double>, solve_roughly>;
  static constexpr Index few_nodes = 16;  // fractions stay short
  static constexpr double tolerance = ScalarTraits<Number>::tolerance;
  static constexpr double rounding = std::numeric_limits<double>::epsilon();

  [[nodiscard]] const ChoiceGraph& graph() const { return choices_.graph; }

  /// By how much a choice is dearer than its source's cost, as a share of the greater of the two.
  [[nodiscard]] double excess(ChoiceId choice) const {
    const auto least = convert<double>(cost[graph().source(choice)]);
    auto total = convert<double>(cost_of_(choice));
    for (const auto& [next, p] : graph().successors(choice)) {
      total += probabilities_[p] * convert<double>(cost[next]);
    }
    return total == least ? 0 : (total - least) / std::max(total, least);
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
    least.noise = 16 * rounding;
    const Work before = monitor_.work();
    const Work budget =
        Work{4} * graph().choice_count() * std::clamp(graph().node_count(), 250U, 1U << 20U);
    const auto improve = [&] {
      least.improve(attractor(graph(), predecessors_, goal, usable), usable);
    };
    if (!monitor_.within(budget, improve)) return false;

    policy = least.policy();
    std::vector<double> costs;
    for (const NodeId node : graph().nodes()) {
      if (!PathBounds::append(costs, 0 - least.value(node) * unit)) return false;
    }
    cost = rounded_keeping_signs<Number>(costs);
    return is_accurate(usable, 20 * (monitor_.work() - before));
  }

  bool is_accurate(const Flags& usable, Work budget) {
    Flags seems_cheapest(usable.size());
    double error = rounding;
    for (const ChoiceId choice : positions_set(usable)) {
      const NodeId source = graph().source(choice);
      const auto next = graph().successors(choice);
      const bool only_stays = next.size() == 1 && next[0].node == source;
      if (policy[source] == no_index || (only_stays && choice != policy[source])) continue;
      const double dearer = excess(choice);
      if (dearer > tolerance && choice != policy[source]) continue;
      seems_cheapest[choice] = 1;
      error = std::max(error, choice == policy[source] ? std::abs(dearer) : -dearer);
    }
    return bound_steps(seems_cheapest, budget) && error * most_steps_ <= tolerance;
  }

  /// Guesses the greatest expected numbers of steps along these choices. If each choice lowers
  /// those by half a step, then no policy takes more than twice as many.
  bool bound_steps(const Flags& choices, Work budget) {
    const Components order = graph().components(choices);
    const auto gains_one = [](ChoiceId) { return -1.0; };
    Quick steps(graph(), predecessors_, order, probabilities_, gains_one, monitor_);
    if (!monitor_.within(budget, [&] { steps.improve(policy, choices); })) return false;
    for (const ChoiceId choice : positions_set(choices)) {
      const double before = steps.value(graph().source(choice));
      double after = 0;
      for (const auto& [next, p] : graph().successors(choice)) {
        after += probabilities_[p] * steps.value(next);
      }
      if (!(0 <= after && after + 0.5 <= before)) return false;
      most_steps_ = std::max(most_steps_, 2 * before);
    }
    return true;
  }

  ExactChoices<Number> choices_;
  const Adjacency& predecessors_;
  CostOf cost_of_;
  Monitor& monitor_;
  std::vector<double> probabilities_;  // of the exact choices
  bool in_range_ = true;               // so that no product overflows or underflows
  double most_steps_ = 1;
  std::optional<ShortestPaths<Rational>> exact_;
};

/// Least expected costs in any number type.
template <Scalar Number>
using CheapestWays =
    std::conditional_t<is_exact<Number>, ShortestPaths<Number>, RoundedPaths<Number>>;

}  // namespace cpa::detail
