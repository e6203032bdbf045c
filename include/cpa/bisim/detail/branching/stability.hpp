#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/branching/inert_graph.hpp>
#include <cpa/bisim/detail/core/choices.hpp>
#include <cpa/bisim/detail/core/forms.hpp>
#include <cpa/bisim/detail/strong/round_refinement.hpp>
#include <cpa/support/parallel.hpp>

namespace cpa::detail {

/// Whether a block is stable, in exact arithmetic: each of its bottom states has all of its forms.
/// It has numbers of its own, so that each thread can have one.
template <Scalar Number>
class StabilityCheck {
 public:
  StabilityCheck(const Observed<Number>& model, const RoundRefinement& blocks,
                 const InertGraph& inert)
      : model_(model), blocks_(blocks), inert_(inert), own_{model.values, model.costs} {}

  /// `coming` begins with the block's members; the rest is only prefetched.
  bool is_stable(std::span<const StateId> coming, Index size) {
    const auto members = coming.first(size);
    const StateId first = *std::find_if(members.begin(), members.end(),
                                        [&](StateId state) { return inert_.is_bottom(state); });
    lifted_.clear();
    form_of_.clear();
    forms_.clear();
    for (const TransitionId step : model_.table.transitions(first)) form_of(step, blocks_(first));
    last_owner_.assign(forms_.size(), no_state);
    for (const Index i : ids_below(size)) {
      model_.prefetch(coming.subspan(i));
      inert_.prefetch_from(coming.subspan(i));
      if (members[i] != first && !fits(members[i])) return false;
    }
    return true;
  }

 private:
  bool fits(StateId state) {
    std::size_t owned = 0;
    for (const TransitionId step : model_.table.transitions(state)) {
      if (inert_.is_inert(step)) continue;
      const ChoiceId form = form_of(step, blocks_(state));
      if (form >= last_owner_.size()) return false;
      if (std::exchange(last_owner_[form], state) != state) ++owned;
    }
    return !inert_.is_bottom(state) || owned == last_owner_.size();
  }

  /// Transitions that are alike once they are lifted share the divisions.
  ChoiceId form_of(TransitionId step, BlockId home) {
    const ActionId action = model_.action(step);
    std::vector<StoredBranch>& branches = lifted_.lift(model_.table.branches(step), blocks_);
    const ChoiceId lifted = lifted_.intern(action, model_.cost(step), branches);
    if (lifted == form_of_.size()) {
      const CostId cost = make_form(own_, home, action, model_.cost(step), branches);
      form_of_.push_back(forms_.intern(action, cost, branches));
    }
    return form_of_[lifted];
  }

  struct Numbers {
    ValuePool<Number> values;
    SequencePool costs;
  };

  const Observed<Number>& model_;
  const RoundRefinement& blocks_;
  const InertGraph& inert_;
  Numbers own_;
  Choices<Number> lifted_{own_.values};
  Choices<Number> forms_{own_.values};
  std::vector<ChoiceId> form_of_;    // by lifted choice
  std::vector<StateId> last_owner_;  // by form of the first bottom state
};

/// By block. The inert graph must be up to date.
template <Scalar Number>
Flags unstable_blocks(const Observed<Number>& model, const RoundRefinement& blocks,
                      const InertGraph& inert, Monitor& monitor) {
  const Adjacency members(blocks.block_count(), [&](auto add) {
    for (const StateId state : model.table.states()) {
      if (blocks.size(blocks(state)) > 1) add(blocks(state), state);
    }
  });
  Flags unstable(blocks.block_count());
  in_parallel(blocks.block_count(), monitor.threads(), [&](IdRange<> part) {
    StabilityCheck<Number> check(model, blocks, inert);
    for (const BlockId block : part) {
      if (members[block].empty()) continue;
      unstable[block] = check.is_stable(members.from(block), blocks.size(block)) ? 0 : 1;
    }
  });
  return unstable;
}

}  // namespace cpa::detail
