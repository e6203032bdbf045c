#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include <cpa/graph/end_components.hpp>
#include <cpa/number/scalar.hpp>
#include <cpa/support/monitor.hpp>

namespace cpa::detail {

struct Interval {
  double low = 0;
  double high = 0;
};

/// Proven bounds, in floating point, on the least expected costs of reaching a goal.
///
/// This is interval iteration (Haddad and Monmege, Theoretical Computer Science 735, 2018), on one
/// strongly connected component at a time. The nodes of a free end component count as one, since
/// their lower bounds would hold each other down. Where a cycle has negative costs there is no
/// lower bound to start from, so one is guessed and then verified (Hartmanns and Kaminski, CAV
/// 2020).
///
/// Invariant: every step rounds outwards by more than its error, so the bounds hold after any
/// number of passes. Slow convergence only leaves them wide. A pass is linear.
///
/// No magnitude decides anything: a bound that grows too large or too small for the error estimate
/// is widened. So no infinity and no subnormal number occurs, and the estimate holds in any order
/// of summation, whatever the compiler's flags and the processor's rounding mode.
class PathBounds {
 public:
  /// The numbers must be 0 or of a magnitude in this range.
  static constexpr double smallest = 1e-60;
  static constexpr double largest = 1e60;
  /// Stands for infinity, with either sign. Only the graph can show that a cost may be lowered at
  /// will, and only then is the upper bound minus this.
  static constexpr double unbounded = 1e300;

  /// Appends a number, rounded. False if it is out of range.
  template <Scalar Number>
  static bool append(std::vector<double>& numbers, const Number& number) {
    const double size = std::abs(numbers.emplace_back(convert<double>(number)));
    return number == Number(0) || (size > smallest && size < largest);
  }

  /// The goal is the one node without choices, and the others must have a `usable` way there.
  /// `costs` goes by the choices' transitions. A component is left as
  /// it is once `patience` passes have not halved the steps that its bounds make, or after
  /// `most_passes`.
  PathBounds(const ChoiceGraph& graph, const Flags& usable, std::span<const double> probabilities,
             std::span<const double> costs, Index patience, Monitor& monitor,
             Index most_passes = no_index)
      : graph_(graph),
        probabilities_(probabilities),
        costs_(costs),
        patience_(patience),
        most_passes_(most_passes),
        monitor_(monitor),
        order_(graph.components(usable)) {
    monitor.spend(Work{12} * graph.choice_count());
    Flags is_free = usable;
    for (const ChoiceId choice : graph.choices()) {
      if (cost(choice) > 0) is_free[choice] = 0;
    }
    Components merged = end_components(graph, std::move(is_free));
    group_ = std::move(merged.of);
    bounds_.resize(merged.count);

    std::vector<NodeId> by_finish(graph.node_count());
    for (const NodeId node : graph.nodes()) by_finish[order_.finish[node]] = node;
    const Adjacency members(order_.count, [&](auto add) {
      for (const NodeId node : by_finish) add(order_.of[node], node);
    });
    const Adjacency groups = group_by(group_, merged.count);
    for (const Index component : ids_below(order_.count)) {
      for (const NodeId node : members[component]) {
        if (groups[group_[node]].front() != node) continue;
        for (const NodeId member : groups[group_[node]]) {
          for (const ChoiceId choice : graph.choices(member)) {
            if (usable[choice] != 0) add_step(choice);
          }
        }
      }
      solve_component(members[component]);
    }
  }

  [[nodiscard]] Interval operator[](NodeId node) const { return bounds_[group_[node]]; }

 private:
  // Other bounds are 0 or of a magnitude in this range. Multiplied by any probability, none
  // underflows, and `unbounded` stays above them all.
  static constexpr double least_bound = 1e-200;
  static constexpr double greatest_bound = 1e200;
  static_assert(least_bound * smallest > std::numeric_limits<double>::min() * 1e20 &&
                unbounded * smallest > greatest_bound * 1e20);

  /// A choice, repeated until it leaves its group.
  struct Step {
    Index group;
    Index last_branch;
    double cost;
  };
  struct RoundedBranch {
    Index group;
    double probability;
  };
  struct Shape {
    double floor = greatest_bound;  // no way out is cheaper
    bool has_cycle = false;
    bool has_gain = false;  // a negative cost on a cycle
    bool is_endless = false;
  };
  struct Movement {
    double total = 0;
    bool matters = false;  // it is more than rounding explains
    bool lowered = false;  // a lower bound fell
  };

  [[nodiscard]] double cost(ChoiceId choice) const { return costs_[graph_.transition(choice)]; }

  void add_step(ChoiceId choice) {
    const NodeId source = graph_.source(choice);
    const Index first = size_of(branches_);
    double leaving = 0;
    double best_exit = greatest_bound;
    for (const auto& [next, probability] : graph_.successors(choice)) {
      if (group_[next] == group_[source]) continue;
      branches_.push_back({group_[next], probabilities_[probability]});
      leaving += probabilities_[probability];
      if (order_.of[next] == order_.of[source]) {
        shape_.has_cycle = true;
        shape_.has_gain |= cost(choice) < 0;
      } else {
        best_exit = std::min(best_exit, (*this)[next].low);
        shape_.is_endless |= (*this)[next].high == -unbounded;
      }
    }
    if (first == branches_.size()) {
      shape_.is_endless |= cost(choice) < 0;
      return;
    }
    for (RoundedBranch& branch : std::span(branches_).subspan(first)) branch.probability /= leaving;
    steps_.push_back({group_[source], size_of(branches_), cost(choice) / leaving});
    const double gain = std::min(0.0, steps_.back().cost);
    if (gain < 0) {
      best_exit = widened_down(best_exit + gain, std::abs(best_exit) - gain,
                               4 * relative_error(branches_.size() - first));
    }
    shape_.floor = std::min(shape_.floor, best_exit);
  }

  void solve_component(std::span<const NodeId> nodes) {
    const Shape shape = std::exchange(shape_, {});
    const Interval start{shape.has_gain ? -unbounded : shape.floor, unbounded};
    for (const NodeId node : nodes) {
      if (graph_.choices(node).empty()) continue;
      bounds_[group_[node]] = shape.is_endless ? Interval{-unbounded, -unbounded} : start;
    }
    if (!shape.is_endless && !shape.has_cycle) pass(true);
    if (!shape.is_endless && shape.has_cycle) {
      if (iterate() && shape.has_gain && guess_lower_bounds()) iterate();
    }
    steps_.clear();
    branches_.clear();
  }

  /// Says whether the bounds have settled.
  bool iterate() {
    double earlier = unbounded;
    for (Index passes = 1;; ++passes) {
      const Movement movement = pass(true);
      if (!movement.matters) return true;
      if (passes == most_passes_) return false;
      if (passes % patience_ != 0) continue;
      if (!(movement.total < earlier / 2)) return false;
      earlier = movement.total;
    }
  }

  /// Numbers that no step lowers are lower bounds.
  bool guess_lower_bounds() {
    double size = 0;
    for (const Step& step : steps_) size = std::max(size, std::abs(bounds_[step.group].high));
    for (const Step& step : steps_) {
      bounds_[step.group].low = widened_down(bounds_[step.group].high, size, 1e-4);
    }
    for (Index passes = 0; passes < 16 * patience_; ++passes) {
      if (!pass(false).lowered) return true;
    }
    for (const Step& step : steps_) bounds_[step.group].low = -unbounded;
    return false;
  }

  Movement pass(bool is_proven) {
    monitor_.spend(1 + steps_.size() / 2 + branches_.size() / 4);
    Movement movement;
    Index first = 0;
    for (std::size_t at = 0; at < steps_.size();) {
      const Index group = steps_[at].group;
      Interval best{unbounded, unbounded};
      for (; at < steps_.size() && steps_[at].group == group; ++at) {
        const Index last = steps_[at].last_branch;
        const Interval total =
            through(steps_[at].cost, std::span(branches_).subspan(first, last - first));
        best = {std::min(best.low, total.low), std::min(best.high, total.high)};
        first = last;
      }
      Interval& known = bounds_[group];
      movement.lowered |= best.low < known.low;
      if (is_proven) best.low = std::max(best.low, known.low);
      movement.matters |= best.low > known.low + 1e-13 * std::abs(best.low) + 1e-100 ||
                          best.high < known.high - 1e-13 * std::abs(best.high) - 1e-100;
      best.high = std::min(known.high, best.high);
      if (known.high < unbounded) movement.total += known.high - best.high;
      if (known.low > -unbounded) movement.total += best.low - known.low;
      known = best;
    }
    return movement;
  }

  /// Converting, scaling and adding n terms errs by less than 2n + 16 units in the last place of
  /// the sum of their magnitudes.
  static double relative_error(std::size_t terms) {
    return static_cast<double>(2 * terms + 16) * std::numeric_limits<double>::epsilon();
  }

  /// At most `sum`, less that share of its terms' `size`. Only a sum of zeros is left as it is.
  static double widened_down(double sum, double size, double share) {
    if (size > greatest_bound) return -unbounded;
    const double low = sum - share * size;
    if (std::abs(low) >= least_bound) return low;
    return sum < share * size ? -least_bound : 0;
  }

  [[nodiscard]] Interval through(double cost, std::span<const RoundedBranch> branches) const {
    Interval sum{cost, cost};
    Interval size{std::abs(cost), std::abs(cost)};
    for (const auto& [group, probability] : branches) {
      const Interval term{probability * bounds_[group].low, probability * bounds_[group].high};
      sum = {sum.low + term.low, sum.high + term.high};
      size = {size.low + std::abs(term.low), size.high + std::abs(term.high)};
    }
    const double error = relative_error(branches.size());
    return {widened_down(sum.low, size.low, error), -widened_down(-sum.high, size.high, error)};
  }

  const ChoiceGraph& graph_;
  std::span<const double> probabilities_;
  std::span<const double> costs_;
  Index patience_;
  Index most_passes_;
  Monitor& monitor_;
  Components order_;
  std::vector<Index> group_;      // by node: its free end component
  std::vector<Interval> bounds_;  // by group

  // The current component.
  std::vector<Step> steps_;  // by group, successors first where that can be
  std::vector<RoundedBranch> branches_;
  Shape shape_;
};

}  // namespace cpa::detail
