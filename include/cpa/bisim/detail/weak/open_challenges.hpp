#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/choices.hpp>
#include <cpa/bisim/detail/core/forms.hpp>
#include <cpa/bisim/detail/core/system.hpp>
#include <cpa/bisim/detail/weak/blocks.hpp>
#include <cpa/bisim/options.hpp>

namespace cpa::detail {

/// Finds the few weak challenges within a block that need a search.
///
/// A step is inert if it is internal, free and stays wholly in the block. Over inert steps every
/// state almost surely enters a bottom component, whose states all reach each other. So only one
/// state of each bottom component has to answer, and not even that if the component has a
/// transition of the same form. An internal step that partly stays has the form of the part that
/// leaves, cost included, since it can be repeated until it does. One that wholly stays at a cost
/// has the form of that cost's direction.
template <Scalar Number>
class OpenChallenges {
 public:
  OpenChallenges(System<Number>& system, const Blocks& blocks, Costs costs)
      : system_(system), blocks_(blocks), costs_(costs), forms_(system.values) {}

  /// Makes this the block that the other members speak of. Forms are numbered from 0.
  void examine(BlockId block) {
    collect(block);
    bottoms_.clear();
    for (const Index component : ids_below(components_.count)) {
      if (is_bottom_[component]) bottoms_.push_back(component);
    }
    owners_ = Adjacency(size_of(example_), [&](auto add) {
      last_owner_.assign(example_.size(), no_index);
      for (const Index component : bottoms_) {
        for (const Index offset : members_[component]) {
          for (const ChoiceId form : forms_of(offset)) {
            if (std::exchange(last_owner_[form], component) != component) add(form, component);
          }
        }
      }
    });
    block_ = block;
  }

  [[nodiscard]] const Choices<Number>& forms() const { return forms_; }
  /// By form: one transition that has it.
  [[nodiscard]] const std::vector<TransitionId>& challenges() const { return example_; }
  /// Whether every bottom component has the form, so that all states answer it.
  [[nodiscard]] bool is_common(ChoiceId form) const {
    return owners_[form].size() == bottoms_.size();
  }

  /// The states that have to answer the form, the lowest last.
  [[nodiscard]] std::vector<StateId> defenders(ChoiceId form) const {
    std::vector<StateId> states;
    auto owner = owners_[form].begin();
    for (const Index component : bottoms_) {
      if (owner != owners_[form].end() && *owner == component) {
        ++owner;
      } else {
        states.push_back(blocks_.members(block_)[members_[component].front()]);
      }
    }
    std::reverse(states.begin(), states.end());
    return states;
  }

  /// The states, with inert steps leading backwards where they can.
  [[nodiscard]] std::vector<StateId> bottom_up() const {
    std::vector<StateId> states(blocks_.size(block_));
    for (const Index offset : ids_below(states.size())) {
      states[components_.finish[offset]] = blocks_.members(block_)[offset];
    }
    return states;
  }

 private:
  void collect(BlockId block) {
    const TransitionTable& table = system_.table;
    forms_.clear();
    example_.clear();
    all_forms_.clear();
    first_form_.assign(1, 0);
    inert_.clear();
    for (const StateId state : blocks_.members(block)) {
      for (const TransitionId transition : table.transitions(state)) {
        if (const auto form = form_of(transition, block)) {
          if (*form == example_.size()) example_.push_back(transition);
          all_forms_.push_back(*form);
        } else if (system_.is_free_internal(transition)) {
          for (const StoredBranch branch : table.branches(transition)) {
            inert_.emplace_back(blocks_.offset(state), blocks_.offset(branch.target));
          }
        }
      }
      first_form_.push_back(size_of(all_forms_));
    }
    components_ = strongly_connected(Adjacency(blocks_.size(block), [&](auto add) {
      for (const auto& [from, to] : inert_) add(from, to);
    }));
    members_ = group_by(components_.of, components_.count);
    is_bottom_.assign(components_.count, true);
    for (const auto& [from, to] : inert_) {
      if (components_.of[from] != components_.of[to]) is_bottom_[components_.of[from]] = false;
    }
  }

  [[nodiscard]] std::span<const ChoiceId> forms_of(Index offset) const {
    return {all_forms_.data() + first_form_[offset], all_forms_.data() + first_form_[offset + 1]};
  }

  /// Nothing if staying put answers the transition.
  std::optional<ChoiceId> form_of(TransitionId transition, BlockId block) {
    const ActionId action = system_.table.action[transition];
    const CostId cost = system_.table.cost[transition];
    std::vector<StoredBranch>& lifted = forms_.lift(system_.table.branches(transition), blocks_);
    if (action == tau && stays_at(block, lifted) &&
        (cost == no_cost || costs_ != Costs::preserve)) {
      return std::nullopt;
    }
    const CostId cost_of_form = make_form(system_, block, action, cost, lifted);
    return forms_.intern(action, cost_of_form, lifted);
  }

  System<Number>& system_;
  const Blocks& blocks_;
  Costs costs_;
  BlockId block_ = 0;
  Choices<Number> forms_;
  std::vector<TransitionId> example_;  // by form

  // States go by their offset in the block.
  std::vector<ChoiceId> all_forms_;
  std::vector<Index> first_form_;
  std::vector<std::pair<Index, Index>> inert_;
  Components components_;
  Adjacency members_;  // by component
  std::vector<bool> is_bottom_;
  std::vector<Index> bottoms_;
  Adjacency owners_;  // by form: the bottom components that have it, ascending
  std::vector<Index> last_owner_;
};

}  // namespace cpa::detail
