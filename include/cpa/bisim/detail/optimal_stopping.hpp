#pragma once

#include <cstddef>
#include <functional>
#include <queue>
#include <tuple>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/incoming.hpp>
#include <cpa/bisim/detail/markov_chain.hpp>
#include <cpa/bisim/detail/system.hpp>
#include <cpa/lp/detail/context.hpp>

namespace cpa::detail {

/// The most that each state can gain by internal steps: the expected reward where it stops, less a
/// price for what the steps cost.
///
/// Few states have a reward, and the price keeps far ones from gaining, so values spread backwards
/// from the rewards and the rest of the system is never visited. Components are taken successors
/// first, which is exact in one pass where there are no cycles. On a cycle values would creep up
/// for ever, so once a component has been gone over twice, its policy is evaluated exactly.
template <Scalar Number>
class OptimalStopping {
 public:
  using Rewards = std::vector<std::pair<StateId, Number>>;
  /// What a transition's cost takes from the gain.
  using Price = std::function<Number(TransitionId)>;

  OptimalStopping(const System<Number>& system, const Incoming& incoming, Monitor& monitor)
      : system_(system),
        incoming_(incoming),
        monitor_(monitor),
        value_(system.table.state_count(), Number(0)),
        policy_(system.table.state_count(), no_index),
        row_of_(system.table.state_count(), no_index),
        queued_(system.table.transition_count()) {}

  /// Takes the work that it does off `budget`, and returns false if that does not suffice.
  bool solve(const Rewards& rewards, Price price, std::size_t& budget) {
    reset();
    price_ = std::move(price);
    for (const auto& [state, reward] : rewards) {
      if (below(value_[state], reward)) raise(state, reward);
    }
    while (!queue_.empty() && work_ <= budget) {
      monitor_.tick();
      const Task task = queue_.top();
      if (task.component != current_.component) {
        moving_.clear();
        steps_since_evaluation_ = 0;
      } else if (task.pass != current_.pass && steps_since_evaluation_ > 2 * moving_.size()) {
        work_ += evaluation_work();
        if (work_ <= budget) evaluate_policy();
        continue;
      }
      queue_.pop();
      current_ = task;
      queued_[task.transition] = false;
      ++steps_since_evaluation_;
      try_step(task.transition);
    }
    budget -= std::min(budget, work_);
    return queue_.empty();
  }

  /// The states with a positive value.
  [[nodiscard]] const std::vector<StateId>& gaining() const { return gaining_; }
  [[nodiscard]] const Number& value(StateId state) const { return value_[state]; }

  /// The gain from taking a transition, and playing on as the values say.
  [[nodiscard]] Number gain_through(TransitionId transition) const {
    Number gain = -price_of(transition);
    for (const StoredBranch branch : system_.table.branches(transition)) {
      if (value_[branch.target] != Number(0))
        gain += system_.probability(branch) * value_[branch.target];
    }
    return gain;
  }

 private:
  struct Task {
    Index component = no_index;
    Index pass = 0;
    Index finish = 0;
    TransitionId transition = 0;
    friend auto operator<=>(const Task&, const Task&) = default;
  };

  [[nodiscard]] Number price_of(TransitionId transition) const {
    return system_.table.cost[transition] == no_cost ? Number(0) : price_(transition);
  }

  void reset() {
    for (const StateId state : gaining_) {
      value_[state] = Number(0);
      policy_[state] = no_index;
    }
    gaining_.clear();
    for (; !queue_.empty(); queue_.pop()) queued_[queue_.top().transition] = false;
    current_ = {};
    work_ = 0;
  }

  void raise(StateId state, Number value) {
    if (value_[state] == Number(0)) gaining_.push_back(state);
    work_ += arithmetic_effort(value);
    value_[state] = std::move(value);
    for (const TransitionId step : incoming_.internal[state]) {
      const StateId source = incoming_.source[step];
      if (queued_[step] || source == state) continue;
      Task task{incoming_.order.of[source], 0, incoming_.order.finish[source], step};
      if (task.component == current_.component) {
        task.pass = current_.pass + (task.finish > current_.finish ? 0 : 1);
      }
      queued_[step] = true;
      queue_.push(task);
    }
  }

  void try_step(TransitionId transition) {
    const StateId state = incoming_.source[transition];
    work_ += system_.table.branches(transition).size();
    Number gain = gain_through(transition);
    if (!below(value_[state], gain)) return;
    for (const StoredBranch branch : system_.table.branches(transition)) {
      if (branch.target != state || branch.probability == one_value) continue;
      const Number& stay = system_.probability(branch);  // repeat the step until it leaves
      gain = (gain - stay * value_[state]) / (Number(1) - stay);
    }
    if (policy_[state] == no_index) moving_.push_back(state);
    policy_[state] = transition;
    raise(state, std::move(gain));
  }

  /// Elimination multiplies the lengths of numbers that are long already.
  [[nodiscard]] std::size_t evaluation_work() const {
    std::size_t work = 0;
    for (const StateId state : moving_) {
      const std::size_t effort = arithmetic_effort(value_[state]);
      work += 2 * effort * effort;
    }
    return work;
  }

  /// A step is adopted only for a strict gain, so the policy stops almost surely.
  void evaluate_policy() {
    for (const Index row : ids_below(moving_.size())) row_of_[moving_[row]] = row;
    std::vector<SparseVector<Number>> chain(moving_.size());
    std::vector<Number> gain;
    for (const StateId state : moving_) {
      gain.push_back(-price_of(policy_[state]));
      for (const StoredBranch branch : system_.table.branches(policy_[state])) {
        if (row_of_[branch.target] == no_index) {
          gain.back() += system_.probability(branch) * value_[branch.target];
        } else {
          chain[row_of_[state]].push_back({row_of_[branch.target], system_.probability(branch)});
        }
      }
    }
    gain = expected_total(chain, std::move(gain));
    for (const StateId state : moving_) {
      Number& exact = gain[std::exchange(row_of_[state], no_index)];
      if (below(value_[state], exact)) raise(state, std::move(exact));
    }
    steps_since_evaluation_ = 0;
  }

  const System<Number>& system_;
  const Incoming& incoming_;
  Monitor& monitor_;
  std::vector<Number> value_;
  std::vector<TransitionId> policy_;  // by state; none where it stops
  std::vector<Index> row_of_;
  std::vector<bool> queued_;  // by transition

  Price price_;
  std::priority_queue<Task, std::vector<Task>, std::greater<>> queue_;
  Task current_;
  std::vector<StateId> gaining_;
  std::vector<StateId> moving_;  // the states of the current component that take a step
  std::size_t work_ = 0;
  std::size_t steps_since_evaluation_ = 0;
};

}  // namespace cpa::detail
