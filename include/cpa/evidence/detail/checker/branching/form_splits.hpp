#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <queue>
#include <utility>
#include <vector>

#include <cpa/evidence/detail/checker/branching/ranking.hpp>
#include <cpa/evidence/detail/checker/branching/reach_search.hpp>

namespace cpa::detail::checker {

/// The rule for `branching`: the states of a block that reach a form part from those that do not.
/// Each split is sound by itself. Which one comes next only decides how long they all take.
class FormSplits {
 public:
  /// Only loops count as Δ, so there must be no other way to take inert steps for ever. There is
  /// none if each inert transition can descend.
  FormSplits(const Rules& rules, Blocks& blocks)
      : monitor_(rules.monitor),
        blocks_(blocks),
        forms_(rules, blocks),
        search_(rules, blocks, forms_),
        ranking_(rules, blocks, forms_),
        turns_(blocks.count()),
        mean_weight_(1 + 2 * rules.model.branch_count() / rules.model.state_count()) {
    for (const Index block : ids_below(blocks.count())) {
      search_.rank(ranking_.order(block));
      schedule(block);
    }
    for (const TransitionId step : rules.model.transitions()) {
      require(!forms_.is_inert(step) || search_.descents_of(step) > 0,
              "states on a cycle of free internal steps are not merged");
    }
  }

  /// Splits a new block off another one, and returns that. Nothing once all are stable.
  std::optional<Index> split_next() {
    while (!due_.empty()) {
      const Index block = due_.top().second;
      due_.pop();
      turns_[block].is_due = false;
      if (blocks_.members(block).size() == 1) continue;
      const Work start = monitor_.work();
      FormClasses::Classes& forms = forms_.of(block);
      const auto lacked = std::find_if(forms.begin(), forms.end(), [&](auto& entry) {
        return search_.is_lacked(block, entry.second);
      });
      turns_[block].rest = monitor_.work() - start;
      if (lacked == forms.end()) continue;
      split(block, lacked->second);
      return block;
    }
    return std::nullopt;
  }

  void refine() {
    while (split_next()) {
    }
  }

 private:
  using States = ReachSearch::States;

  struct Turn {
    bool is_due = false;
    Work rest = 0;   // a block that took long to look at lets others go first for as long
    Work waste = 0;  // of its searches, since it was ranked
  };

  void schedule(Index block) {
    if (blocks_.members(block).size() == 1 || std::exchange(turns_[block].is_due, true)) return;
    due_.emplace(monitor_.work() + turns_[block].rest, block);
  }

  /// Whichever side is found first will do. The smaller one moves, so a state does so at most
  /// log n times.
  void split(Index block, const FormClasses::Class& form) {
    const StateId holder = forms_.source(*form.steps.begin());
    std::optional<States> side;
    Work budget = 8;
    while (!side) {
      budget *= 2;
      side = search_.not_reaching(block, form, budget);
      if (!side) side = search_.reaching(form, budget);
    }
    if (2 * side->size() > blocks_.members(block).size()) side = others_in(block, *side);
    Work useful = 0;
    for (const StateId state : *side) useful += 8 * search_.weight(state);
    turns_[block].waste += budget - std::min(budget, useful);
    detach(block, std::move(*side));

    // The oldest form is tried first, so this one is likely to be searched for again.
    if (turns_[block].waste > mean_weight_ * blocks_.members(block).size() &&
        blocks_.of(holder) == block) {
      turns_[block].waste = 0;
      search_.rank(ranking_.order(block, holder));
    }
  }

  [[nodiscard]] States others_in(Index block, States side) const {
    std::sort(side.begin(), side.end());
    States others = blocks_.members(block);
    std::erase_if(others,
                  [&](StateId s) { return std::binary_search(side.begin(), side.end(), s); });
    return others;
  }

  void detach(Index block, States part) {
    blocks_.detach(std::move(part));
    turns_.emplace_back();
    search_.follow_split(block);
    forms_.follow_split(block, [&](TransitionId step, bool was_inert) {
      monitor_.spend(20);
      search_.follow_change(step, was_inert);
      schedule(blocks_.of(forms_.source(step)));
    });
    schedule(block);
    schedule(blocks_.count() - 1);
  }

  Monitor& monitor_;
  Blocks& blocks_;
  FormClasses forms_;
  ReachSearch search_;
  Ranking ranking_;
  std::vector<Turn> turns_;  // by block
  Work mean_weight_;
  std::priority_queue<std::pair<Work, Index>, std::vector<std::pair<Work, Index>>, std::greater<>>
      due_;
};

}  // namespace cpa::detail::checker
