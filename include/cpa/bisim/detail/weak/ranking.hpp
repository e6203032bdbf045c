#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <numeric>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/branching/core_search.hpp>
#include <cpa/bisim/detail/core/choices.hpp>
#include <cpa/bisim/detail/core/forms.hpp>

namespace cpa::detail {

/// Puts the states of a system of internal steps on levels, so that weakly bisimilar states share
/// one. It needs no LP and no long numbers, however small the probabilities are.
///
/// Invariant: a transition stays wholly on its level, or has a branch to a lower one. So mass that
/// has gone down never comes all the way back. Call one way off a level *higher* than another if it
/// gives less mass to the lowest level where their forms differ. Further steps and mixing only make
/// a way lower. So the highest form that a state reaches within its level has no answer but itself,
/// and bisimilar states agree on it, as they do on all their forms under `branching`.
///
/// A level is refined as that engine refines a block: a core goes below the rest. The ways into it
/// are then the highest that the rest has, and the states that have no others are the next core's.
/// The order of the cores is free, and decides which forms are highest the next time.
template <Scalar Number>
class Ranking {
 public:
  /// The table must have no end component. It begins with one level.
  Ranking(const TransitionTable& table, ValuePool<Number> values, Monitor& monitor)
      : table_(table),
        monitor_(monitor),
        numbers_{std::move(values)},
        states_(table.state_count()) {
    restart();
  }

  /// By state. A level is known by its last position among the states in their order.
  [[nodiscard]] const std::vector<Index>& levels() const { return level_; }

  /// Back to one level. Call it after a `refine` that was abandoned.
  void restart() {
    std::iota(states_.begin(), states_.end(), 0);
    level_.assign(states_.size(), size_of(states_) - 1);
    fresh_.clear();
    ready_.clear();
    put_off_.clear();
  }

  /// Refines each level, the lowest first. `kinds`, by state, must agree on bisimilar states.
  void refine(std::span<const Index> kinds) {
    monitor_.spend(8 * (states_.size() + table_.all_branches.size()));
    kinds_ = kinds;
    kind_sizes_.assign(*std::max_element(kinds.begin(), kinds.end()) + 1, 0);
    for (const Index kind : kinds) ++kind_sizes_[kind];
    inert_.emplace(table_, level_, [](TransitionId) { return true; });
    search_.emplace(table_, *inert_);
    is_waiting_.assign(states_.size(), 0);
    for (first_ = 0; first_ < states_.size(); first_ = last_ + 1) {
      last_ = level_[states_[first_]];
      if (first_ < last_) refine_level();
    }
  }

 private:
  /// Bottom states of one kind, with the same highest form.
  struct Group {
    Index first;  // in `bottoms_`
    Index size;
    Index ranked;   // the levels below this were there when it was formed
    ChoiceId form;  // none if that leads to the last of those levels alone
  };
  struct Numbers {
    ValuePool<Number> values;
    SequencePool costs{};
  };

  void refine_level() {
    forms_.clear();
    bottoms_.clear();
    members_.assign(states_.begin() + first_, states_.begin() + last_ + 1);
    ranked_ = first_;
    wasted_ = 0;
    for (const StateId state : members_) {
      if (!inert_->is_bottom(state)) continue;
      const bool is_alone = kind_sizes_[kinds_[state]] == 1;
      fresh_.push_back({kinds_[state], is_alone ? no_index : highest_form(state), state});
    }
    form_groups();
    while (!ready_.empty() || !put_off_.empty()) {
      const auto [budget, group] = take_group();
      if (!rank_core_of(group, budget)) put_off_.emplace(CoreSearch::growth * budget, group);
    }
  }

  /// A new group at random, or else the one that was put off with the least budget.
  std::pair<Work, Group> take_group() {
    if (ready_.empty()) {
      const auto cheapest = put_off_.extract(put_off_.begin());
      return {cheapest.key(), cheapest.mapped()};
    }
    std::swap(ready_[scramble(++draws_) % ready_.size()], ready_.back());
    const Group group = ready_.back();
    ready_.pop_back();
    return {CoreSearch::first_budget, group};
  }

  void form_groups() {
    std::sort(fresh_.begin(), fresh_.end());
    for (auto first = fresh_.begin(); first != fresh_.end();) {
      const auto [kind, form, any] = *first;
      Group group{size_of(bottoms_), 0, ranked_, form};
      for (; first != fresh_.end() && first->kind == kind && first->form == form; ++first) {
        bottoms_.push_back(first->state);
        ++group.size;
      }
      ready_.push_back(group);
    }
    fresh_.clear();
  }

  bool rank_core_of(const Group& group, Work budget) {
    const auto bottoms = std::span(bottoms_).subspan(group.first, group.size);
    if (kind_sizes_[kinds_[bottoms[0]]] == 1) {
      rank(bottoms, {});
      return true;
    }
    const bool is_last = ready_.empty() && put_off_.empty();
    const bool is_found =
        search_->find(bottoms, is_last ? unlimited_work : budget, [&](StateId state) {
          return kinds_[state] == kinds_[bottoms[0]] && has_nothing_higher(state, group);
        });
    monitor_.spend(20 + 4 * search_->work());
    for (const StateId state : bottoms) is_waiting_[state] = is_found ? 0 : 1;
    if (is_found) rank(bottoms, search_->above());
    wasted_ += search_->waste();
    if (ranked_ <= last_ && search_->pays_for_guides(wasted_, last_ + 1 - ranked_)) {
      monitor_.spend(std::exchange(wasted_, 0));
      std::erase_if(members_, [&](StateId state) { return level_[state] != last_; });
      inert_->guide_again(members_, [&](StateId state) { return is_waiting_[state] != 0; });
    }
    return is_found;
  }

  void rank(std::span<const StateId> bottoms, std::span<const StateId> above) {
    const auto core = std::span(states_).subspan(ranked_, bottoms.size() + above.size());
    std::copy(above.begin(), above.end(), std::copy(bottoms.begin(), bottoms.end(), core.begin()));
    ranked_ += size_of(core);
    entering_.clear();
    for (const StateId state : core) {
      inert_->for_each_into(
          state, [&](StateId source, TransitionId step) { entering_.emplace_back(source, step); });
    }
    for (const StateId state : core) level_[state] = ranked_ - 1;
    for (const auto& [source, step] : entering_) {
      if (level_[source] < ranked_ || !inert_->is_inert(step)) continue;
      inert_->cut(step);
      if (inert_->is_bottom(source)) fresh_.push_back({kinds_[source], no_index, source});
    }
    form_groups();
  }

  /// The levels are those from the time when the group was formed.
  bool has_nothing_higher(StateId state, const Group& group) {
    const auto steps = table_.transitions(state);
    return std::all_of(steps.begin(), steps.end(), [&](TransitionId step) {
      if (inert_->is_inert(step)) return true;
      const Index lowest = lowest_level(step);
      if (lowest >= group.ranked) return false;
      if (group.form == no_index) return true;
      if (forms_.branches(group.form).empty()) return false;
      return lowest < forms_.branches(group.form)[0].target ||
             !is_higher(form_of(step), group.form);
    });
  }

  [[nodiscard]] Index lowest_level(TransitionId step) const {
    Index lowest = no_index;
    for (const StoredBranch branch : table_.branches(step)) {
      lowest = std::min(lowest, level_[branch.target]);
    }
    return lowest;
  }

  /// Without branches if the state has no transition.
  ChoiceId highest_form(StateId state) {
    Index lowest = 0;
    for (const TransitionId step : table_.transitions(state)) {
      lowest = std::max(lowest, lowest_level(step));
    }
    std::optional<ChoiceId> highest;
    for (const TransitionId step : table_.transitions(state)) {
      if (lowest_level(step) < lowest) continue;
      const ChoiceId form = form_of(step);
      if (!highest || is_higher(form, *highest)) highest = form;
    }
    return highest ? *highest : forms_.intern(tau, no_cost, {});
  }

  /// As it was before any core of this level was ranked.
  ChoiceId form_of(TransitionId step) {
    monitor_.spend(10 + 4 * table_.branches(step).size());
    auto& branches = forms_.lift(table_.branches(step), [&](StateId target) {
      return level_[target] < first_ ? level_[target] : std::max(level_[target], last_);
    });
    repeat_until_left(numbers_, last_, branches, no_cost);
    return forms_.intern(tau, no_cost, branches);
  }

  [[nodiscard]] bool is_higher(ChoiceId one, ChoiceId other) const {
    const auto ours = forms_.branches(one);
    const auto theirs = forms_.branches(other);
    const auto [our, their] = std::mismatch(ours.begin(), ours.end(), theirs.begin(), theirs.end());
    if (our == ours.end() || their == theirs.end()) return their != theirs.end();
    if (our->target != their->target) return our->target > their->target;
    return numbers_.values[our->probability] < numbers_.values[their->probability];
  }

  struct Fresh {
    Index kind;
    ChoiceId form;
    StateId state;
    friend auto operator<=>(const Fresh&, const Fresh&) = default;
  };

  const TransitionTable& table_;
  Monitor& monitor_;
  Numbers numbers_;
  Choices<Number> forms_{numbers_.values};
  std::vector<StateId> states_;  // in the order of their levels
  std::vector<Index> level_;
  std::uint64_t draws_ = 0;

  // The current call.
  std::span<const Index> kinds_;
  std::vector<Index> kind_sizes_;
  std::optional<InertGraph> inert_;
  std::optional<CoreSearch> search_;
  Flags is_waiting_;  // by state: its search was put off

  // The current level.
  Index first_ = 0;
  Index last_ = 0;
  Index ranked_ = 0;  // the position of the next core
  Work wasted_ = 0;
  std::vector<StateId> members_;
  std::vector<StateId> bottoms_;  // group by group
  std::vector<Fresh> fresh_;      // bottom states that are in no group yet
  std::vector<Group> ready_;
  std::multimap<Work, Group> put_off_;  // by their next budget
  std::vector<std::pair<StateId, TransitionId>> entering_;
};

}  // namespace cpa::detail
