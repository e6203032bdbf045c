#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

#include <cpa/graph/choice_graph.hpp>
#include <cpa/graph/markov_chain.hpp>
#include <cpa/support/monitor.hpp>

namespace cpa::detail {

/// Optimal stopping: the most that each node can gain, as the expected reward where it stops less
/// the price of the choices on the way. A stochastic shortest path is the case where only goals may
/// stop.
///
/// This is modified policy iteration (Puterman, Markov Decision Processes, section 6.5), driven
/// backwards from the values that rise, so what cannot gain is never visited. Components are taken
/// successors first, which is exact in one pass where there are no cycles. On a cycle values would
/// creep up for ever, so once a component has been gone over twice, its policy is evaluated.
///
/// Invariant: the policy gains at least each node's value. A choice is adopted only for a strict
/// gain, so the policy stops almost surely if no cycle has a negative price. In an inexact
/// type the result is only a guess.
template <Scalar Number, class Probabilities = ValuePool<Number>,
          auto solve = solve_with_sparse_lu<Number>>
class PolicyIteration {
 public:
  using Rewards = std::vector<std::pair<NodeId, Number>>;
  using Price = std::function<Number(ChoiceId)>;

  PolicyIteration(const ChoiceGraph& graph, const Adjacency& predecessors, const Components& order,
                  const Probabilities& probabilities, Price price, Monitor& monitor)
      : graph_(graph),
        predecessors_(predecessors),
        order_(order),
        probabilities_(probabilities),
        price_(std::move(price)),
        monitor_(monitor),
        value_(graph.node_count(), Number(0)),
        policy_(graph.node_count(), no_index),
        row_of_(graph.node_count(), no_index),
        queued_(graph.choice_count()) {}

  /// Any node may stop, for its reward or for 0. A call that was abandoned does no harm to the
  /// next.
  void stop_optimally(const Rewards& rewards) {
    for (const NodeId node : std::exchange(gaining_, {})) {
      value_[node] = Number(0);
      policy_[node] = no_index;
    }
    for (; !queue_.empty(); queue_.pop()) queued_[queue_.top().choice] = 0;
    enter({});
    for (const auto& [node, reward] : rewards) {
      if (is_gain(value_[node], reward)) raise(node, reward);
    }
    run();
  }

  /// Only the nodes without a choice in `policy`, which must be proper, may stop; they get 0. Call
  /// it once, on a new object.
  void improve(std::vector<ChoiceId> policy, const Flags& usable) {
    policy_ = std::move(policy);
    for (const NodeId node : graph_.nodes()) {
      if (policy_[node] != no_index) note_moving(node);
    }
    std::vector<Number> exact = evaluate_policy();
    for (const Index row : ids_below(exact.size())) value_[moving_[row]] = std::move(exact[row]);
    enter({});
    for (const ChoiceId choice : graph_.choices()) {
      if (usable[choice] == 0) queued_[choice] = 1;  // and so never again
      if (policy_[graph_.source(choice)] != choice) schedule(choice);
    }
    run();
  }

  /// After `stop_optimally`: the nodes with a positive value.
  [[nodiscard]] const std::vector<NodeId>& gaining() const { return gaining_; }
  [[nodiscard]] const Number& value(NodeId node) const { return value_[node]; }
  /// By node: the choice to take, or none to stop.
  [[nodiscard]] const std::vector<ChoiceId>& policy() const { return policy_; }

  /// For an inexact type: a gain below this share of the value, or of 1, is taken for noise.
  double noise = 1e-9;

 private:
  struct Task {
    Index component = no_index;
    Index pass = 0;
    Index finish = 0;
    ChoiceId choice = 0;
    friend auto operator<=>(const Task&, const Task&) = default;
  };

  [[nodiscard]] bool is_gain(const Number& from, const Number& to) const {
    if constexpr (is_exact<Number>) {
      return from < to;
    } else {
      return convert<double, Number>(to - from) >
             noise * std::max(1.0, std::abs(convert<double>(from)));
    }
  }

  void run() {
    while (!queue_.empty()) {
      const Task task = queue_.top();
      if (task.component != current_.component) {
        enter(task);
      } else if (task.pass != current_.pass && steps_since_evaluation_ > 2 * moving_.size()) {
        raise_to(evaluate_policy());
        continue;
      }
      queue_.pop();
      current_ = task;
      queued_[task.choice] = 0;
      ++steps_since_evaluation_;
      try_choice(task.choice);
    }
  }

  void enter(Task first_of_component) {
    current_ = first_of_component;
    for (const NodeId node : moving_) row_of_[node] = no_index;
    moving_.clear();
    steps_since_evaluation_ = 0;
  }

  void note_moving(NodeId node) {
    if (row_of_[node] != no_index) return;
    row_of_[node] = size_of(moving_);
    moving_.push_back(node);
  }

  void schedule(ChoiceId choice) {
    if (std::exchange(queued_[choice], 1) != 0) return;
    const NodeId source = graph_.source(choice);
    Task task{order_.of[source], 0, order_.finish[source], choice};
    if (task.component == current_.component) {
      task.pass = current_.pass + (task.finish > current_.finish ? 0 : 1);
    }
    queue_.push(task);
  }

  void raise(NodeId node, Number value) {
    if (value_[node] == Number(0)) gaining_.push_back(node);
    value_[node] = std::move(value);
    for (const ChoiceId choice : predecessors_[node]) {
      if (graph_.source(choice) != node) schedule(choice);
    }
    monitor_.spend(2 * predecessors_[node].size());
  }

  void raise_to(std::vector<Number> by_row) {
    for (const Index row : ids_below(by_row.size())) {
      if (is_gain(value_[moving_[row]], by_row[row])) raise(moving_[row], std::move(by_row[row]));
    }
    steps_since_evaluation_ = 0;
  }

  /// Spares the greatest common divisors of long fractions. A sum of n products of rounded numbers
  /// errs by less than (n + 5) · 2⁻⁵² of its terms' sizes, which the margin covers.
  [[nodiscard]] bool is_clearly_no_gain(ChoiceId choice) const {
    constexpr std::size_t long_number = 100;
    const Number& present = value_[graph_.source(choice)];
    if (arithmetic_effort(present) < long_number) return false;
    const auto successors = graph_.successors(choice);
    monitor_.spend(20 * (1 + successors.size()));
    bool in_range = true;
    const auto rounded = [&](const Number& value) {
      const auto result = convert<double>(value);
      in_range = in_range &&
                 (value == Number(0) || (std::abs(result) > 1e-100 && std::abs(result) < 1e100));
      return result;
    };
    double gain = 0;
    double size = 0;
    const auto add = [&](double term) {
      gain += term;
      size += std::abs(term);
    };
    add(-rounded(present));
    add(-rounded(price_(choice)));
    for (const auto& [next, p] : successors)
      add(rounded(probabilities_[p]) * rounded(value_[next]));
    return in_range && gain < -1e-15 * static_cast<double>(8 + successors.size()) * size;
  }

  /// A choice that may stay is repeated until it leaves.
  void try_choice(ChoiceId choice) {
    const NodeId node = graph_.source(choice);
    if (value_[node] != Number(0) && is_clearly_no_gain(choice)) return;
    Work work = 4 + graph_.successors(choice).size() / 4;
    Number gain = -price_(choice);
    ValueId stay = zero_value;
    for (const auto& [next, probability] : graph_.successors(choice)) {
      if (next == node) {
        stay = probability;
      } else if (value_[next] != Number(0)) {
        gain += probabilities_[probability] * value_[next];
        work += arithmetic_effort(gain);
      }
    }
    monitor_.spend(work);
    if (stay != zero_value) {
      if (!(probabilities_[stay] < Number(1))) return;
      gain /= Number(1) - probabilities_[stay];
    }
    if (!is_gain(value_[node], gain)) return;
    note_moving(node);
    policy_[node] = choice;
    raise(node, std::move(gain));
  }

  /// By row: what the moving nodes gain, while all others keep their values.
  [[nodiscard]] std::vector<Number> evaluate_policy() const {
    std::vector<SparseVector<Number>> chain(moving_.size());
    std::vector<Number> gain;
    for (const NodeId node : moving_) {
      monitor_.spend(20 +
                     graph_.successors(policy_[node]).size() * arithmetic_effort(value_[node]));
      gain.push_back(-price_(policy_[node]));
      for (const auto& [next, probability] : graph_.successors(policy_[node])) {
        if (row_of_[next] == no_index) {
          gain.back() += probabilities_[probability] * value_[next];
        } else {
          chain[row_of_[node]].push_back({row_of_[next], probabilities_[probability]});
        }
      }
    }
    return expected_total<Number, solve>(chain, std::move(gain), monitor_);
  }

  const ChoiceGraph& graph_;
  const Adjacency& predecessors_;
  const Components& order_;
  const Probabilities& probabilities_;
  Price price_;
  Monitor& monitor_;
  std::vector<Number> value_;
  std::vector<ChoiceId> policy_;
  std::vector<Index> row_of_;  // by node: its position among the moving ones
  Flags queued_;               // by choice

  std::priority_queue<Task, std::vector<Task>, std::greater<>> queue_;
  Task current_;
  std::vector<NodeId> gaining_;
  std::vector<NodeId> moving_;  // the nodes of the current component that a choice has raised
  std::size_t steps_since_evaluation_ = 0;
};

}  // namespace cpa::detail
