#pragma once

#include <deque>
#include <utility>
#include <vector>

#include <cpa/evidence/detail/checker/branching/form_classes.hpp>

namespace cpa::detail::checker {

/// Proposes ranks for `ReachSearch`. They only save time, so this need not be trusted.
///
/// A state comes after all that its inert steps lead to. Where cycles prevent that, it comes after
/// one target of each, so that it is no root before it is a bottom state.
class Ranking {
 public:
  Ranking(const Rules& rules, const Blocks& blocks, const FormClasses& forms)
      : table_(Access::data(rules.model).table),
        blocks_(blocks),
        forms_(forms),
        waits_(table_.state_count()),
        has_ranked_target_(table_.transition_count()) {}

  /// The states of a block, the lowest first. As many as possible descend to `first`, if it is
  /// given. States that inert steps need never leave come last.
  std::vector<StateId> order(Index block, StateId first = no_state) {
    std::deque<StateId> bottoms;
    for (const StateId state : blocks_.members(block)) {
      waits_[state] = {};
      for (const TransitionId step : table_.transitions(state)) {
        if (!forms_.is_inert(step)) continue;
        has_ranked_target_[step] = false;
        ++waits_[state].steps;
        for (const StoredBranch branch : table_.branches(step)) {
          if (branch.target != state) ++waits_[state].branches;
        }
      }
      if (waits_[state].steps == 0) bottoms.push_back(state);
    }
    std::vector<StateId> ranked;
    if (first != no_state) extend(ranked, {first});
    extend(ranked, std::move(bottoms));
    for (const StateId state : blocks_.members(block)) {
      if (!waits_[state].is_ranked) ranked.push_back(state);
    }
    return ranked;
  }

 private:
  struct Wait {
    Index steps = 0;
    Index branches = 0;
    bool is_ranked = false;
  };

  void extend(std::vector<StateId>& ranked, std::deque<StateId> ready) {
    while (!ready.empty()) {
      const StateId state = ready.front();
      ready.pop_front();
      if (std::exchange(waits_[state].is_ranked, true)) continue;
      ranked.push_back(state);
      for (const TransitionId step : blocks_.incoming(state)) {
        const StateId source = forms_.source(step);
        if (!forms_.is_inert(step) || source == state) continue;
        if (!has_ranked_target_[step] && --waits_[source].steps == 0) ready.push_back(source);
        has_ranked_target_[step] = true;
        if (--waits_[source].branches == 0) ready.push_front(source);
      }
    }
  }

  const TransitionTable& table_;
  const Blocks& blocks_;
  const FormClasses& forms_;
  std::vector<Wait> waits_;              // by state
  std::vector<bool> has_ranked_target_;  // by transition
};

}  // namespace cpa::detail::checker
