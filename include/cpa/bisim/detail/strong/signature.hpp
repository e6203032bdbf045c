#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include <cpa/bisim/detail/core/choices.hpp>
#include <cpa/bisim/detail/core/cost_condition.hpp>
#include <cpa/bisim/detail/core/observed.hpp>
#include <cpa/lp/detail/solver_ref.hpp>
#include <cpa/transition/detail/flow_lp.hpp>

namespace cpa::detail {

/// A state's signature for the strong steps: its choices over the current blocks, less those that
/// its others answer. What is left are the extreme points of what the state can do, so two states
/// answer each other exactly when their signatures are equal.
template <Scalar Number>
class Signatures {
 public:
  Signatures(Observed<Number>& model, Step step, Costs costs, SolverRef<Number> solver)
      : model_(model),
        combine_(step == Step::strong_prob),
        costs_(costs),
        solver_(solver),
        choices_(model.values) {}

  [[nodiscard]] bool drops_choices() const { return combine_ || costs_ == Costs::cheapest; }

  /// A quick test, without arithmetic. False if none of the state's choices answers another.
  template <class BlockOf>
  [[nodiscard]] bool may_drop_choices(StateId state, const BlockOf& block_of) const {
    constexpr std::size_t few = 16;
    const auto transitions = model_.table.transitions(state);
    if (!drops_choices() || transitions.size() < (costs_ == Costs::cheapest ? 2 : 3)) return false;
    if (transitions.size() > few) return true;
    // A choice is helped only by others within its support. Here a block is one of 64 bits.
    std::array<std::uint64_t, few> support{};
    for (const Index i : ids_below(transitions.size())) {
      for (const StoredBranch branch : model_.table.branches(transitions[i])) {
        support[i] |= std::uint64_t{1} << block_of(branch.target) % 64;
      }
    }
    for (const Index i : ids_below(transitions.size())) {
      Index helpers = 0;
      bool other_cost = false;
      for (const Index j : ids_below(transitions.size())) {
        if (j == i || (support[j] & ~support[i]) != 0 ||
            model_.action(transitions[j]) != model_.action(transitions[i])) {
          continue;
        }
        ++helpers;
        other_cost = other_cost || model_.cost(transitions[j]) != model_.cost(transitions[i]);
      }
      if (other_cost && costs_ == Costs::cheapest) return true;
      if (combine_ && helpers > 1 &&
          (other_cost || model_.table.branches(transitions[i]).size() > 1))
        return true;
    }
    return false;
  }

  /// The choices, ascending. Valid until the next call.
  template <class BlockOf>
  std::span<const ChoiceId> of(StateId state, const BlockOf& block_of) {
    signature_.clear();
    for (const TransitionId transition : model_.table.transitions(state)) {
      signature_.push_back(choices_.intern(model_, transition, block_of));
    }
    std::sort(signature_.begin(), signature_.end());
    signature_.erase(std::unique(signature_.begin(), signature_.end()), signature_.end());
    if (!may_drop_choices(state, block_of)) return signature_;
    const Index known = full_.intern(signature_);
    if (known == reduced_of_.size()) {
      drop_answered();
      reduced_of_.push_back(reduced_.intern(signature_));
    }
    return reduced_[reduced_of_[known]];
  }

  /// Equal for equal signatures, until the next `clear`.
  template <class BlockOf>
  Index id(StateId state, const BlockOf& block_of) {
    return ids_.intern(of(state, block_of));
  }

  [[nodiscard]] const Choices<Number>& choices() const { return choices_; }

  void clear() {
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
    return model_.values[model_.costs[choices_.cost(choice)][structure]];
  }

  [[nodiscard]] bool answers_alone(ChoiceId other, ChoiceId choice) const {
    const auto ours = choices_.branches(other);
    const auto theirs = choices_.branches(choice);
    bool fits = std::equal(ours.begin(), ours.end(), theirs.begin(), theirs.end());
    for (const Index i : ids_below(model_.structure_count())) {
      fits = fits && meets(cost(other, i), costs_, cost(choice, i));
    }
    return fits;
  }

  [[nodiscard]] bool answer_together(const std::vector<ChoiceId>& helpers, ChoiceId choice) const {
    const auto target = choices_.branches(choice);
    NetworkBuilder<Number> builder;
    const Index state = builder.add_state(0, false);
    builder.add_arc(Network<Number>::source, state, Number(1));
    for (const auto& [block, mass] : target) {
      builder.add_arc(builder.add_lifting(block), Network<Number>::sink, model_.values[mass]);
    }
    for (const ChoiceId helper : helpers) {
      builder.add_transition(state, helper, cost_vector(model_, choices_.cost(helper)));
      Index at = 0;
      for (const auto& [block, mass] : choices_.branches(helper)) {
        while (target[at].target != block) ++at;
        builder.add_branch(state + 1 + at, model_.values[mass]);
      }
    }
    const Network<Number> mixtures = std::move(builder).finish();
    FlowLp<Number> lp(mixtures);
    lp.bound_costs(cost_sense(costs_), cost_vector(model_, choices_.cost(choice)));
    return solver_.solve(lp.problem).status == lp::Status::optimal;
  }

  Observed<Number>& model_;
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
