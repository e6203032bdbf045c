#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include <cpa/bisim/detail/blocks.hpp>
#include <cpa/bisim/detail/choices.hpp>
#include <cpa/bisim/detail/monitor.hpp>
#include <cpa/bisim/detail/system.hpp>
#include <cpa/bisim/step_condition.hpp>

namespace cpa::detail {

/// A state's signature for the strong steps: its choices over the current blocks, less those that
/// its others answer. What is left are the extreme points of what the state can do, so two states
/// answer each other exactly when their signatures are equal.
template <Scalar Number>
class Signatures {
 public:
  Signatures(System<Number>& system, const Blocks& blocks, Step step, Costs costs,
             SolverRef<Number> solver)
      : system_(system),
        blocks_(blocks),
        combine_(step == Step::strong_prob),
        costs_(costs),
        solver_(solver),
        choices_(system.values) {}

  /// False if no partition can make one of the state's choices answer a different one.
  [[nodiscard]] bool may_drop_choices(StateId state) const {
    const TransitionTable& table = system_.table;
    const auto transitions = table.transitions(state);
    if (transitions.size() < 2 || (!combine_ && costs_ != Costs::cheapest)) return false;
    if (transitions.size() > 16) return true;
    for (const TransitionId transition : transitions) {
      Index rivals = 0;
      bool dearer = false;
      for (const TransitionId other : transitions) {
        if (other == transition || table.action[other] != table.action[transition]) continue;
        ++rivals;
        dearer = dearer || table.cost[other] != table.cost[transition];
      }
      if (dearer && costs_ == Costs::cheapest) return true;
      if (combine_ && rivals > 1 && (dearer || table.branches(transition).size() > 1)) return true;
    }
    return false;
  }

  /// The choices, ascending. Valid until the next call.
  std::span<const ChoiceId> of(StateId state) {
    signature_.clear();
    for (const TransitionId transition : system_.table.transitions(state)) {
      signature_.push_back(choices_.intern(system_.table, transition, blocks_));
    }
    std::sort(signature_.begin(), signature_.end());
    signature_.erase(std::unique(signature_.begin(), signature_.end()), signature_.end());
    if (!may_drop_choices(state)) return signature_;
    const Index known = full_.intern(signature_);
    if (known == reduced_of_.size()) {
      drop_answered();
      reduced_of_.push_back(reduced_.intern(signature_));
    }
    return reduced_[reduced_of_[known]];
  }

  /// Equal for equal signatures, until the next `clear`.
  Index id(StateId state) { return ids_.intern(of(state)); }

  [[nodiscard]] const Choices<Number>& choices() const { return choices_; }

  void clear() {
    if (choices_.size() == 0) return;
    choices_.clear();
    ids_.clear();
    full_.clear();
    reduced_.clear();
    reduced_of_.clear();
  }

 private:
  void drop_answered() {
    // A choice's helpers stay within its support, so they are found by their first block.
    const auto first_block = [&](ChoiceId choice) { return choices_.branches(choice)[0].target; };
    std::vector<ChoiceId> by_block = signature_;
    std::sort(by_block.begin(), by_block.end(),
              [&](ChoiceId a, ChoiceId b) { return first_block(a) < first_block(b); });
    std::vector<ChoiceId> helpers;
    std::erase_if(signature_, [&](ChoiceId choice) {
      helpers.clear();
      for (const StoredBranch branch : choices_.branches(choice)) {
        auto other = std::partition_point(by_block.begin(), by_block.end(), [&](ChoiceId c) {
          return first_block(c) < branch.target;
        });
        for (; other != by_block.end() && first_block(*other) == branch.target; ++other) {
          if (can_help(*other, choice)) helpers.push_back(*other);
        }
      }
      const auto undercuts = [&](ChoiceId other) { return answers_alone(other, choice); };
      return std::any_of(helpers.begin(), helpers.end(), undercuts) ||
             (combine_ && helpers.size() > 1 && answer_together(helpers, choice));
    });
  }

  [[nodiscard]] bool can_help(ChoiceId other, ChoiceId choice) const {
    const auto whole = choices_.branches(choice);
    const auto part = choices_.branches(other);
    return other != choice && choices_.action(other) == choices_.action(choice) &&
           std::includes(whole.begin(), whole.end(), part.begin(), part.end(),
                         [](StoredBranch a, StoredBranch b) { return a.target < b.target; });
  }

  [[nodiscard]] const Number& cost(ChoiceId choice, Index structure) const {
    return system_.values[system_.costs[choices_.cost(choice)][structure]];
  }

  [[nodiscard]] bool answers_alone(ChoiceId other, ChoiceId choice) const {
    const auto ours = choices_.branches(other);
    const auto theirs = choices_.branches(choice);
    bool fits = std::equal(ours.begin(), ours.end(), theirs.begin(), theirs.end());
    for (const Index i : ids_below(system_.structure_count())) {
      fits = fits && meets(cost(other, i), costs_, cost(choice, i));
    }
    return fits;
  }

  [[nodiscard]] bool answer_together(const std::vector<ChoiceId>& helpers, ChoiceId choice) const {
    const auto target = choices_.branches(choice);
    lp::Problem<Number> mixture;
    for (const StoredBranch branch : target) {
      mixture.add_row(lp::Sense::equal, system_.probability(branch));
    }
    const lp::RowId first_cost = size_of(target);
    for (const Index i : ids_below(system_.structure_count())) {
      mixture.add_row(cost_sense(costs_), cost(choice, i));
    }
    for (const ChoiceId helper : helpers) {
      const lp::ColumnId weight = mixture.add_column();
      lp::RowId row = 0;
      for (const StoredBranch branch : choices_.branches(helper)) {
        while (target[row].target != branch.target) ++row;
        mixture.add(row, weight, system_.probability(branch));
      }
      for (const Index i : ids_below(system_.structure_count())) {
        mixture.add(first_cost + i, weight, cost(helper, i));
      }
    }
    return solver_.solve(mixture).status == lp::Status::optimal;
  }

  System<Number>& system_;
  const Blocks& blocks_;
  bool combine_;
  Costs costs_;
  SolverRef<Number> solver_;
  Choices<Number> choices_;
  SequencePool ids_;
  SequencePool full_;  // states with the same choices share the work of dropping some
  SequencePool reduced_;
  std::vector<Index> reduced_of_;
  std::vector<ChoiceId> signature_;
};

}  // namespace cpa::detail
