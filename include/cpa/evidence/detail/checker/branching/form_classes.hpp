#pragma once

#include <algorithm>
#include <map>
#include <set>
#include <tuple>
#include <utility>
#include <vector>

#include <cpa/evidence/detail/checker/blocks.hpp>
#include <cpa/evidence/detail/checker/forms.hpp>

namespace cpa::detail::checker {

/// The transitions of each block, sorted by their forms, while blocks are split. A free internal
/// loop counts as the form Δ, and not as inert. A block of one state has no classes.
///
/// A split adds one number to a form: the share of a part that it did not name before. So two
/// transitions keep equal forms just if they agree on that, and no form is computed twice.
class FormClasses {
 public:
  struct Class {
    std::set<TransitionId> steps;
    std::pair<Index, StateId> bookmark{};  // for `ReachSearch`
  };
  using Classes = std::map<Index, Class>;  // the oldest first

  FormClasses(const Rules& rules, const Blocks& blocks)
      : table_(Access::data(rules.model).table),
        values_(Access::data(rules.model).values),
        blocks_(blocks),
        classes_(blocks.count()),
        shares_(table_.transition_count()) {
    std::map<std::pair<Index, Form>, Index> ids;
    for (const StateId state : table_.states()) {
      for (const TransitionId step : table_.transitions(state)) {
        rules.monitor.tick();
        auto [form, divisor] = form_of(rules, state, step, [&](StateId s) { return blocks.of(s); });
        const auto branches = table_.branches(step);
        if (divisor == 0 && branches.size() == 1 && branches[0].target == state) divisor = 1;
        steps_.push_back({state, inert, std::move(divisor)});
        if (steps_[step].divisor != 0) enter(step, ids, {blocks.of(state), std::move(form)});
      }
    }
  }

  [[nodiscard]] StateId source(TransitionId step) const { return steps_[step].source; }
  [[nodiscard]] bool is_inert(TransitionId step) const { return steps_[step].id == inert; }
  [[nodiscard]] Classes& of(Index block) { return classes_[block]; }

  /// Whether one of the state's own transitions has the form.
  [[nodiscard]] bool has(StateId state, const Class& form) const {
    const auto next = form.steps.lower_bound(table_.first_transition[state]);
    return next != form.steps.end() && source(*next) == state;
  }

  /// To be called once the last block has been split off `old`. Calls `changed(transition, whether
  /// it was inert)` for each that gets a new class.
  template <class Changed>
  void follow_split(Index old, const Changed& changed) {
    const Index part = blocks_.count() - 1;
    classes_.emplace_back();
    std::map<std::tuple<Index, Index, Rational>, Index> ids;
    for (const TransitionId step : find_shares(old, part)) {
      const Rational share = std::exchange(shares_[step], 0);
      const Index home = blocks_.of(source(step));
      const bool was_inert = is_inert(step);
      if (was_inert && share == 0) continue;
      if (was_inert) steps_[step].divisor = share;
      leave(step, classes_[home == part ? old : home]);
      enter(step, ids, {home, steps_[step].id, share / steps_[step].divisor});
      changed(step, was_inert);
    }
  }

 private:
  static constexpr Index inert = no_index;
  struct Entry {
    StateId source;
    Index id;          // of its class
    Rational divisor;  // as when it got its first form; any that scales with the form will do
  };

  /// Lists the transitions from the part and into it. The share is their mass in the part; but for
  /// an internal one from there, that in the rest of the old block.
  std::vector<TransitionId> find_shares(Index old, Index part) {
    std::vector<TransitionId> touched;
    for (const StateId state : blocks_.members(part)) {
      for (const TransitionId step : table_.transitions(state)) {
        touched.push_back(step);
        const Index named = table_.action[step] == tau ? old : part;
        for (const auto& [target, probability] : table_.branches(step)) {
          if (blocks_.of(target) == named) shares_[step] += values_[probability];
        }
      }
      for (const TransitionId step : blocks_.incoming(state)) {
        if (blocks_.of(source(step)) == part) continue;
        if (shares_[step] == 0) touched.push_back(step);
        const auto branches = table_.branches(step);
        const auto into = std::ranges::lower_bound(branches, state, {}, &StoredBranch::target);
        shares_[step] += values_[into->probability];
      }
    }
    return touched;
  }

  /// Transitions with equal keys get one new class.
  template <class Key>
  void enter(TransitionId step, std::map<Key, Index>& ids, Key key) {
    const Index home = blocks_.of(source(step));
    if (blocks_.members(home).size() == 1) {
      steps_[step].id = 0;
      return classes_[home].clear();
    }
    const auto [entry, is_new] = ids.try_emplace(std::move(key), next_id_);
    if (is_new) require(++next_id_ < inert, "there are too many forms");
    steps_[step].id = entry->second;
    std::set<TransitionId>& steps = classes_[home][entry->second].steps;
    steps.insert(steps.end(), step);
  }

  void leave(TransitionId step, Classes& classes) const {
    const auto own = classes.find(steps_[step].id);
    if (own == classes.end()) return;
    own->second.steps.erase(step);
    if (own->second.steps.empty()) classes.erase(own);
  }

  const TransitionTable& table_;
  const ValuePool<Rational>& values_;
  const Blocks& blocks_;
  std::vector<Classes> classes_;  // by block
  std::vector<Entry> steps_;      // by transition
  std::vector<Rational> shares_;  // by transition; 0 between splits
  Index next_id_ = 0;
};

}  // namespace cpa::detail::checker
