#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/branching/core_search.hpp>
#include <cpa/bisim/detail/weak/levels.hpp>

namespace cpa::detail {

/// Refines `Levels` from below, by the graph alone.
///
/// The *floor* of a transition that is not inert is the lowest level that it risks. An answer to it
/// begins, after inert steps, with transitions whose floors are no lower. So bisimilar states agree
/// on the highest floor that inert steps lead to. As under `branching`, the bottom states that are
/// alike in that, and in their kind, have a core, and it goes below the rest of its level. It is
/// then the highest floor of the rest, and the states that have become bottom states are next.
class CoreRanking {
 public:
  /// The table must have no end component. `kinds`, by state, must agree on bisimilar states.
  /// The order of the cores is free, and `seed` chooses it.
  CoreRanking(const TransitionTable& table, Levels& levels, std::span<const Index> kinds,
              std::uint64_t seed, Monitor& monitor)
      : table_(table),
        levels_(levels),
        kinds_(kinds),
        kind_sizes_(*std::max_element(kinds.begin(), kinds.end()) + 1),
        draws_(scramble(seed)),
        monitor_(monitor),
        inert_(table, levels.of, [](TransitionId) { return true; }),
        search_(table, inert_),
        is_waiting_(table.state_count()) {
    for (const Index kind : kinds) ++kind_sizes_[kind];
  }

  void run() && {
    monitor_.spend(8 * (table_.state_count() + table_.all_branches.size()));
    levels_.refine_each([&](Index first, Index last) { refine(first, last); });
  }

 private:
  struct Bottom {
    Index kind;
    Index floor;  // the highest
    StateId state;
    friend auto operator<=>(const Bottom&, const Bottom&) = default;
  };
  /// Bottom states with one kind and one highest floor.
  struct Group {
    Index first;  // in `grouped_`
    Index size;
    Index floor;
  };

  /// Counted from 1, so that a state without transitions has a lower one than any other.
  [[nodiscard]] Index floor_of(TransitionId step) const {
    Index lowest = no_index;
    for (const StoredBranch branch : table_.branches(step)) {
      lowest = std::min(lowest, levels_.of[branch.target]);
    }
    return lowest + 1;
  }

  [[nodiscard]] Index highest_floor(StateId state) const {
    Index highest = 0;
    for (const TransitionId step : table_.transitions(state)) {
      if (!inert_.is_inert(step)) highest = std::max(highest, floor_of(step));
    }
    return highest;
  }

  void refine(Index first, Index last) {
    members_.assign(levels_.states.begin() + first, levels_.states.begin() + last + 1);
    grouped_.clear();
    ranked_ = first;
    rest_ = last;
    guidance_ = {};
    for (const StateId state : members_) {
      if (inert_.is_bottom(state)) fresh_.push_back({kinds_[state], highest_floor(state), state});
    }
    form_groups();
    while (!ready_.empty() || !put_off_.empty()) {
      const auto [budget, group] = take_group();
      if (!rank_core_of(group, budget)) put_off_.emplace(CoreSearch::growth * budget, group);
    }
  }

  void form_groups() {
    std::sort(fresh_.begin(), fresh_.end());
    for (const Index i : ids_below(fresh_.size())) {
      const Bottom& bottom = fresh_[i];
      if (i == 0 || bottom.kind != fresh_[i - 1].kind || bottom.floor != fresh_[i - 1].floor) {
        ready_.push_back({size_of(grouped_), 0, bottom.floor});
      }
      grouped_.push_back(bottom.state);
      ++ready_.back().size;
    }
    fresh_.clear();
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

  bool rank_core_of(const Group& group, Work budget) {
    const auto bottoms = std::span(grouped_).subspan(group.first, group.size);
    const Index kind = kinds_[bottoms[0]];
    if (kind_sizes_[kind] == 1) {
      rank(bottoms, {});
      return true;
    }
    const auto fits = [&](StateId state) {
      return kinds_[state] == kind && highest_floor(state) <= group.floor;
    };
    if (ready_.empty() && put_off_.empty()) budget = unlimited_work;
    const bool is_found = search_.find(bottoms, budget, guidance_, fits);
    monitor_.spend(20 + 4 * search_.work());
    for (const StateId state : bottoms) is_waiting_[state] = is_found ? 0 : 1;
    if (is_found) rank(bottoms, search_.above());
    if (ranked_ <= rest_ && search_.pays_for_guides(guidance_, rest_ + 1 - ranked_)) guide_again();
    return is_found;
  }

  void guide_again() {
    monitor_.spend(guidance_.wasted);
    guidance_ = {.anchor = search_.last_misfit()};
    std::erase_if(members_, [&](StateId state) { return levels_.of[state] != rest_; });
    inert_.guide_again(members_, guidance_.anchor,
                       [&](StateId state) { return is_waiting_[state] != 0; });
  }

  void rank(std::span<const StateId> bottoms, std::span<const StateId> above) {
    const auto core = std::span(levels_.states).subspan(ranked_, bottoms.size() + above.size());
    std::copy(above.begin(), above.end(), std::copy(bottoms.begin(), bottoms.end(), core.begin()));
    ranked_ += size_of(core);
    entering_.clear();
    for (const StateId state : core) {
      inert_.for_each_into(
          state, [&](StateId source, TransitionId step) { entering_.emplace_back(source, step); });
    }
    for (const StateId state : core) levels_.of[state] = ranked_ - 1;
    for (const auto& [source, step] : entering_) {
      if (levels_.of[source] < ranked_ || !inert_.is_inert(step)) continue;
      inert_.cut(step);
      if (inert_.is_bottom(source)) fresh_.push_back({kinds_[source], ranked_, source});
    }
    form_groups();
  }

  const TransitionTable& table_;
  Levels& levels_;
  std::span<const Index> kinds_;
  std::vector<Index> kind_sizes_;
  std::uint64_t draws_;
  Monitor& monitor_;
  InertGraph inert_;
  CoreSearch search_;
  Flags is_waiting_;  // by state: its search was put off

  // The level that is being refined.
  std::vector<StateId> members_;
  Index ranked_ = 0;  // the position of the next core
  Index rest_ = 0;    // the level of the states that are in no core yet
  CoreSearch::Guidance guidance_;
  std::vector<Bottom> fresh_;  // in no group yet
  std::vector<StateId> grouped_;
  std::vector<Group> ready_;
  std::multimap<Work, Group> put_off_;  // by their next budget
  std::vector<std::pair<StateId, TransitionId>> entering_;
};

}  // namespace cpa::detail
