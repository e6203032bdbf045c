#pragma once

#include <optional>
#include <set>
#include <utility>
#include <vector>

#include <cpa/evidence/detail/checker/branching/form_classes.hpp>

namespace cpa::detail::checker {

/// Finds the states of a block that reach a form by inert steps, or else those that do not. Either
/// search takes time for what it finds, and not for the block.
///
/// The second one needs *ranks*. A branch *descends* if it is inert and leads to a lower rank. A
/// *root* is a state without such a branch, and a *bottom* state is one without inert steps. Any
/// ranks give the right result; good ones save time.
class ReachSearch {
 public:
  using Class = FormClasses::Class;
  using States = std::vector<StateId>;

  ReachSearch(const Rules& rules, const Blocks& blocks, const FormClasses& forms)
      : table_(Access::data(rules.model).table),
        monitor_(rules.monitor),
        blocks_(blocks),
        forms_(forms),
        states_(table_.state_count()),
        roots_(blocks.count()),
        found_(table_.state_count()),
        reaching_(table_.state_count()),
        met_(table_.state_count()) {
    for (const TransitionId step : ids_below(table_.transition_count())) {
      if (forms.is_inert(step)) ++states_[forms.source(step)].inert_steps;
    }
  }

  /// `order` has all states of some blocks, the lowest first.
  void rank(const States& order) {
    for (const Index i : ids_below(order.size())) states_[order[i]].rank = i;
    for (const StateId state : order) {
      states_[state].descents = 0;
      for (const TransitionId step : table_.transitions(state)) {
        if (forms_.is_inert(step)) states_[state].descents += descents_of(step);
      }
      note(state, blocks_.of(state));
    }
  }
  [[nodiscard]] Index descents_of(TransitionId step) const {
    Index count = 0;
    for (const StoredBranch branch : table_.branches(step)) {
      if (states_[branch.target].rank < states_[forms_.source(step)].rank) ++count;
    }
    return count;
  }

  /// After a split, this comes first, and then `follow_change` for each transition with a new form.
  void follow_split(Index old) {
    roots_.emplace_back();
    for (const StateId state : blocks_.members(blocks_.count() - 1)) note(state, old);
  }
  void follow_change(TransitionId step, bool was_inert) {
    const StateId state = forms_.source(step);
    if (was_inert) {
      --states_[state].inert_steps;
      states_[state].descents -= descents_of(step);
    }
    note(state, blocks_.of(state));
  }

  /// Whether some bottom state lacks the form. Those before its bookmark have it, and one that
  /// changes goes to the end.
  bool is_lacked(Index block, Class& form) {
    auto next = roots_[block].lower_bound(form.bookmark);
    for (; next != roots_[block].end() && next->first != not_at_bottom; ++next) {
      monitor_.spend(1);
      form.bookmark = *next;
      if (!forms_.has(next->second, form)) return true;
    }
    form.bookmark = {blocks_.count() + 1, 0};
    return false;
  }

  /// Nothing if it would take more than the budget.
  std::optional<States> reaching(const Class& form, Work budget) {
    restart(budget);
    for (const TransitionId step : form.steps) {
      if (!afford(1)) return std::nullopt;
      found_.add(forms_.source(step));
    }
    if (!close(found_, [](StateId, StateId) { return true; })) return std::nullopt;
    return found_.list;
  }

  /// The candidates lack the form, and descend only to candidates. By induction on rank, each
  /// state that does not reach the form is one. So are some that do, by way of another state.
  std::optional<States> not_reaching(Index block, const Class& form, Work budget) {
    restart(budget);
    auto root = roots_[block].lower_bound(form.bookmark);
    for (; root != roots_[block].end(); ++root) {
      if (!afford(1)) return std::nullopt;
      if (!forms_.has(root->second, form)) found_.add(root->second);
    }
    const auto is_candidate = [&](StateId source, StateId target) {
      State& own = states_[source];
      if (states_[target].rank >= own.rank) return false;
      if (met_.add(source)) own.descents_met = 0;
      return ++own.descents_met == own.descents && !forms_.has(source, form);
    };
    if (!close(found_, is_candidate)) return std::nullopt;

    budget_ = unlimited_work;
    for (const StateId state : found_.list) {
      for (const TransitionId step : table_.transitions(state)) {
        if (!forms_.is_inert(step)) continue;
        for (const StoredBranch branch : table_.branches(step)) {
          if (!found_.has[branch.target]) reaching_.add(state);
        }
      }
    }
    close(reaching_, [&](StateId source, StateId) { return found_.has[source]; });
    States others = found_.list;
    std::erase_if(others, [&](StateId state) { return reaching_.has[state]; });
    return others;
  }

  /// What a search spends on a state.
  [[nodiscard]] Work weight(StateId state) const {
    return 1 + blocks_.incoming(state).size() + table_.branches_from(state).size();
  }

 private:
  static constexpr Index not_at_bottom = no_index;  // as a date, so that these roots come last

  struct State {
    Index rank = 0;
    Index inert_steps = 0;
    Index descents = 0;
    Index descents_met = 0;
    Index date = 0;  // of a root: how many blocks there were when it last changed
  };

  struct StateSet {
    explicit StateSet(Index state_count) : has(state_count) {}
    bool add(StateId state) {
      if (has[state]) return false;
      has[state] = true;
      list.push_back(state);
      return true;
    }
    void clear() {
      for (; !list.empty(); list.pop_back()) has[list.back()] = false;
    }
    std::vector<bool> has;
    States list;
  };

  void note(StateId state, Index listed_in) {
    State& own = states_[state];
    roots_[listed_in].erase({own.date, state});
    own.date = own.inert_steps == 0 ? blocks_.count() : not_at_bottom;
    const Index home = blocks_.of(state);
    if (own.descents == 0 && blocks_.members(home).size() > 1)
      roots_[home].emplace(own.date, state);
  }

  void restart(Work budget) {
    budget_ = budget;
    for (StateSet* set : {&found_, &reaching_, &met_}) set->clear();
  }

  bool afford(Work work) {
    if (work > budget_) return false;
    budget_ -= work;
    monitor_.spend(work);
    return true;
  }

  /// Adds the source of each inert branch into the set that `admits(source, target)`.
  template <class Admits>
  bool close(StateSet& set, const Admits& admits) {
    for (std::size_t next = 0; next < set.list.size();) {
      const StateId target = set.list[next++];
      if (!afford(weight(target))) return false;
      for (const TransitionId step : blocks_.incoming(target)) {
        if (forms_.is_inert(step) && admits(forms_.source(step), target)) {
          set.add(forms_.source(step));
        }
      }
    }
    return true;
  }

  const TransitionTable& table_;
  Monitor& monitor_;
  const Blocks& blocks_;
  const FormClasses& forms_;
  std::vector<State> states_;
  std::vector<std::set<std::pair<Index, StateId>>> roots_;  // by block, with their dates

  // The current search.
  Work budget_ = 0;
  StateSet found_;
  StateSet reaching_;
  StateSet met_;
};

}  // namespace cpa::detail::checker
