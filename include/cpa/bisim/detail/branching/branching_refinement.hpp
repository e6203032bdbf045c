#pragma once

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <map>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/branching/core_search.hpp>
#include <cpa/bisim/detail/branching/form_keys.hpp>

namespace cpa::detail {

/// Partition refinement for `branching`, where inert transitions have no end component.
///
/// Signatures can be as large as the model, so none is built. Take all the bottom states of a block
/// that have one set of forms. Their *core* is the states whose inert steps lead to no other bottom
/// state and no other form. These have one signature, and so has all that they reach, so no state
/// outside is bisimilar to one of them. A block is stable exactly if it is one core, and refinement
/// splits cores off until all are. Each block is either
///  - *settled*: a core, as long as none of its states is dirty; or
///  - *unsettled*: each of its bottom states is dirty, or waits in a group for its search.
///
/// A dirty state has a form that is new to its block. In a settled block, it and all that reach it
/// by inert steps part from the others, and are unsettled. That costs no more than settling them
/// did. In an unsettled block only the bottom states matter. So without inert steps, the rounds are
/// those of the strong engine.
///
/// A large core is likely to be unsettled again by small changes below it. So a search that takes
/// long is put off until nothing cheaper is left.
class BranchingRefinement {
 public:
  template <Scalar Number>
  BranchingRefinement(const Observed<Number>& model, Monitor& monitor)
      : table_(model.table),
        internal_(model.action_of.size()),
        monitor_(monitor),
        blocks_(model.table, Partition(model.labels), monitor),
        inert_(model.table, blocks_.by_state(),
               [&](TransitionId step) {
                 return model.action(step) == tau && model.cost(step) == no_cost;
               }),
        search_(model.table, inert_),
        is_unsettled_(model.table.state_count()),
        group_of_(model.table.state_count(), no_index) {
    for (const ActionId action : ids_below(internal_.size())) {
      internal_[action] = model.action_of[action] == tau ? 1 : 0;
    }
  }

  [[nodiscard]] const InertGraph& inert() const { return inert_; }
  [[nodiscard]] const RoundRefinement& blocks() const { return blocks_; }
  [[nodiscard]] Partition partition() && { return std::move(blocks_).partition(); }

  /// Starts from the blocks that are `unstable`, and goes on until all are stable as far as the
  /// keys can tell.
  void refine(const Flags& unstable, FormKeys& keys) {
    for (const StateId state : table_.states()) {
      if (unstable[blocks_(state)] != 0) blocks_.make_dirty(state);
    }
    for (;;) {
      keys.begin_round();
      leaving_.clear();
      leaving_keys_.clear();
      if (blocks_.begin_round()) {
        examine_dirty(keys);
      } else if (!waiting_.empty()) {
        resume_cheapest(keys);
      } else {
        return;
      }
      blocks_.replace_round(leaving_);
      note_moves(blocks_.split(leaving_keys_));
    }
  }

 private:
  /// Bottom states of one block with the same forms.
  struct Group {
    Index id;  // in `group_of_`, where a state that has become dirty is struck off
    std::vector<StateId> bottoms;
  };
  static constexpr std::uint64_t unsettled_key = std::uint64_t{1} << 63U;

  void leave(StateId state, std::uint64_t key) {
    leaving_.push_back(state);
    leaving_keys_.push_back(key);
  }
  void settle(StateId state, std::uint64_t key) {
    is_unsettled_[state] = 0;
    leave(state, key);
  }

  [[gnu::flatten]] void unsettle(std::span<const StateId> dirty) {
    bottoms_.clear();
    unsettled_.clear();
    const auto reach = [&](StateId state, TransitionId = {}) {
      if (std::exchange(is_unsettled_[state], 1) == 0) unsettled_.push_back(state);
    };
    for (const Index i : ids_below(dirty.size())) {
      const StateId state = dirty[i];
      if (inert_.any()) inert_.prefetch_from(dirty.subspan(i));
      inert_.refresh(state);
      if (!waiting_.empty()) group_of_[state] = no_index;
      if (inert_.is_bottom(state)) bottoms_.push_back(state);
      reach(state);
    }
    for (std::size_t next = 0; inert_.any() && next < unsettled_.size();) {
      inert_.prefetch_into(std::span(unsettled_).subspan(next), [](StateId) {});
      inert_.for_each_into(unsettled_[next++], reach);
    }
  }

  void examine_dirty(FormKeys& keys) {
    unsettle(blocks_.round());
    monitor_.spend(Work{10} * (blocks_.round().size() + unsettled_.size()));
    bottom_keys_.resize(bottoms_.size());
    keys.of_states(blocks_, bottoms_, bottom_keys_);
    for (std::uint64_t& key : bottom_keys_) key %= unsettled_key;
    if (std::any_of(bottoms_.begin(), bottoms_.end(),
                    [&](StateId state) { return inert_.may_be_entered(state); })) {
      search_each_group(keys);
    } else {
      for (const Index i : ids_below(bottoms_.size())) settle(bottoms_[i], bottom_keys_[i]);
    }
    for (const StateId state : unsettled_) {
      if (is_unsettled_[state] != 0) leave(state, unsettled_key);
    }
  }

  void search_each_group(FormKeys& keys) {
    group_ids_.clear(std::min<std::size_t>(2 * last_.size(), bottoms_.size()));
    last_.clear();
    previous_.clear();
    for (const Index i : ids_below(bottoms_.size())) {
      const BlockId block = blocks_(bottoms_[i]);
      const auto [group, is_new] =
          group_ids_.insert(hash_combine(block, bottom_keys_[i]), [&](Index known) {
            return bottom_keys_[last_[known]] == bottom_keys_[i] &&
                   blocks_(bottoms_[last_[known]]) == block;
          });
      if (is_new) last_.push_back(no_index);
      previous_.push_back(std::exchange(last_[group], i));
    }
    for (const Index last : last_) {
      group_.clear();
      for (Index i = last; i != no_index; i = previous_[i]) group_.push_back(bottoms_[i]);
      settle_or_put_off(group_, bottom_keys_[last], keys, CoreSearch::first_budget);
    }
  }

  void resume_cheapest(FormKeys& keys) {
    auto cheapest = waiting_.extract(waiting_.begin());
    const bool is_last = waiting_.empty() && cheapest.mapped().size() == 1;
    for (Group& group : cheapest.mapped()) {
      std::erase_if(group.bottoms, [&](StateId state) { return group_of_[state] != group.id; });
      for (const StateId state : group.bottoms) group_of_[state] = no_index;
      free_ids_.push_back(group.id);
      if (group.bottoms.empty()) continue;
      const std::uint64_t unused_key = leaving_.size();
      settle_or_put_off(group.bottoms, unused_key, keys, is_last ? unlimited_work : cheapest.key());
    }
  }

  void settle_or_put_off(const std::vector<StateId>& bottoms, std::uint64_t key, FormKeys& keys,
                         Work budget) {
    const BlockId block = blocks_(bottoms[0]);
    if (block >= guidance_.size()) guidance_.resize(blocks_.block_count());
    CoreSearch::Guidance& guidance = guidance_[block];
    forms_.reset();
    const bool is_found = search_.find(bottoms, budget, guidance, [&](StateId state) {
      return has_only_forms_of(bottoms, state, keys);
    });
    monitor_.spend(4 * search_.work());
    if (is_found) {
      for (const StateId state : bottoms) settle(state, key);
      for (const StateId state : search_.above()) settle(state, key);
    } else {
      if (free_ids_.empty()) free_ids_.push_back(group_count_++);
      for (const StateId state : bottoms) group_of_[state] = free_ids_.back();
      waiting_[CoreSearch::growth * budget].push_back({free_ids_.back(), bottoms});
      free_ids_.pop_back();
    }
    if (!search_.pays_for_guides(guidance, blocks_.size(block))) return;
    monitor_.spend(guidance.wasted);
    guidance = {.anchor = search_.last_misfit()};
    inert_.guide_again(blocks_.members(block), guidance.anchor,
                       [&](StateId state) { return group_of_[state] != no_index; });
  }

  bool has_only_forms_of(const std::vector<StateId>& bottoms, StateId state, FormKeys& keys) {
    const auto steps = table_.transitions(state);
    return std::all_of(steps.begin(), steps.end(), [&](TransitionId step) {
      if (inert_.is_inert(step)) return true;
      if (!forms_) forms_ = forms_of(bottoms, keys);
      return std::binary_search(forms_->begin(), forms_->end(), keys.of_form(blocks_, state, step));
    });
  }

  /// Of every state, so that the split is sound even if their keys are equal by accident.
  std::vector<std::uint64_t> forms_of(const std::vector<StateId>& bottoms, FormKeys& keys) const {
    std::vector<std::uint64_t> forms;
    for (const StateId bottom : bottoms) {
      if (!inert_.may_be_entered(bottom)) continue;
      const auto known = std::ssize(forms);
      for (const TransitionId step : table_.transitions(bottom)) {
        const std::uint64_t form = keys.of_form(blocks_, bottom, step);
        if (!std::binary_search(forms.begin(), forms.begin() + known, form)) {
          forms.push_back(form);
        }
      }
      if (std::ssize(forms) > known) std::sort(forms.begin(), forms.end());
    }
    return forms;
  }

  /// A state is dirty only if a form has changed, and an internal branch that has moved along with
  /// its source changes none.
  [[gnu::flatten]] void note_moves(std::span<const StateId> moved) {
    blocks_.for_each_branch_into(moved, [&](StateId source, StateId target) {
      if (blocks_(source) != blocks_(target)) blocks_.make_dirty(source);
    });
    for (const BlockId block : blocks_.new_blocks()) {
      const BlockId origin = blocks_.origin(block);
      if (origin >= guidance_.size() || guidance_[origin].anchor == no_state) continue;
      guidance_.resize(blocks_.block_count());
      guidance_[block].anchor = guidance_[origin].anchor;
    }
    clean_.clear();
    std::copy_if(moved.begin(), moved.end(), std::back_inserter(clean_), [&](StateId state) {
      return !blocks_.is_dirty(state) && blocks_.size(blocks_(state)) > 1;
    });
    for (const Index i : ids_below(clean_.size())) {
      table_.prefetch(std::span(clean_).subspan(i));
      if (has_new_form(clean_[i])) blocks_.make_dirty(clean_[i]);
    }
  }

  [[nodiscard]] bool has_new_form(StateId moved) const {
    const BlockId home = blocks_(moved);
    for (const TransitionId step : table_.transitions(moved)) {
      const BlockId newly_seen = internal_[table_.action[step]] != 0 ? blocks_.origin(home) : home;
      for (const StoredBranch branch : table_.branches(step)) {
        if (blocks_(branch.target) == newly_seen) return true;
      }
    }
    return false;
  }

  const TransitionTable& table_;
  Flags internal_;  // by the table's actions
  Monitor& monitor_;
  RoundRefinement blocks_;
  InertGraph inert_;
  CoreSearch search_;
  Flags is_unsettled_;                          // by state
  std::map<Work, std::vector<Group>> waiting_;  // by their next budget
  std::vector<Index> group_of_;                 // by state, while it waits
  std::vector<Index> free_ids_;
  Index group_count_ = 0;
  std::vector<CoreSearch::Guidance> guidance_;  // by block

  // The current round.
  std::vector<StateId> unsettled_;  // in this round
  std::vector<StateId> bottoms_;    // the dirty ones
  std::vector<std::uint64_t> bottom_keys_;
  IdTable group_ids_;
  std::vector<Index> last_;      // by group: a position in `bottoms_`
  std::vector<Index> previous_;  // by that position: another one of the group
  std::vector<StateId> group_;
  std::optional<std::vector<std::uint64_t>>
      forms_;                     // of the group, ascending, once they are needed
  std::vector<StateId> leaving_;  // the states that part from the others of their blocks
  std::vector<std::uint64_t> leaving_keys_;
  std::vector<StateId> clean_;  // among those that have moved
};

}  // namespace cpa::detail
