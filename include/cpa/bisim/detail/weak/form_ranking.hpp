#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/choices.hpp>
#include <cpa/bisim/detail/core/forms.hpp>
#include <cpa/bisim/detail/weak/levels.hpp>
#include <cpa/support/monitor.hpp>

namespace cpa::detail {

/// Refines `Levels` from above, by probabilities. It needs no long numbers, however small they are.
///
/// Call one form *higher* than another if it gives less mass to the lowest level where they differ.
/// Going on from another level only lowers a form, by the invariant, and going on from its own
/// level mixes it with other forms of that level. So nothing answers the highest form of a whole
/// level but that form itself, and the states that reach it by inert steps are bisimilar to no
/// others. They go above the rest. That changes the forms that lead to them, and then the highest
/// form of the rest is next. A state's own highest form would not do, as a mixture may be higher.
template <Scalar Number>
class FormRanking {
 public:
  FormRanking(const TransitionTable& table, ValuePool<Number> values, Levels& levels,
              Monitor& monitor)
      : table_(table),
        numbers_{std::move(values)},
        levels_(levels),
        monitor_(monitor),
        form_(table.transition_count(), inert) {}

  void run() && {
    monitor_.spend(4 * (table_.state_count() + table_.all_branches.size()));
    source_.reserve(table_.transition_count());
    for (const StateId state : table_.states()) {
      source_.resize(table_.first_transition[state + 1], state);
    }
    into_ = Adjacency(table_.state_count(), [&](auto add) {
      for (const TransitionId step : ids_below(source_.size())) {
        for (const StoredBranch branch : table_.branches(step)) {
          if (levels_.of[branch.target] == levels_.of[source_[step]]) add(branch.target, step);
        }
      }
    });
    levels_.refine_each([&](Index first, Index last) { refine(first, last); });
  }

 private:
  static constexpr ChoiceId inert = no_index;
  static constexpr ChoiceId outdated = no_index - 1;

  struct Numbers {
    ValuePool<Number> values;
    SequencePool costs{};
  };

  /// Meanwhile the rest has the level `first`, which is below all that are made.
  void refine(Index first, Index last) {
    rest_ = first;
    forms_.clear();
    having_.clear();
    last_having_.clear();
    members_.assign(levels_.states.begin() + first, levels_.states.begin() + last + 1);
    for (const StateId state : members_) levels_.of[state] = rest_;
    for (const StateId state : members_) {
      for (const TransitionId step : table_.transitions(state)) note_form(step);
    }
    for (Index end = last + 1; !highest_.empty() && end > first + 1;) {
      end -= raise_reaching(take_highest(), end - 1);
    }
    highest_.clear();
    std::erase_if(members_, [&](StateId state) { return levels_.of[state] != rest_; });
    std::copy(members_.begin(), members_.end(), levels_.states.begin() + first);
    for (const StateId state : members_) levels_.of[state] = first + size_of(members_) - 1;
  }

  void note_form(TransitionId step) {
    monitor_.spend(10 + 4 * table_.branches(step).size());
    auto& branches =
        forms_.lift(table_.branches(step), [&](StateId target) { return levels_.of[target]; });
    if (stays_at(rest_, branches)) return;
    repeat_until_left(numbers_, rest_, branches, no_cost);
    const ChoiceId form = form_[step] = forms_.intern(tau, no_cost, branches);
    if (form == last_having_.size()) last_having_.push_back(no_index);
    if (last_having_[form] == no_index) {
      highest_.push_back(form);
      std::push_heap(highest_.begin(), highest_.end(), by_height());
    }
    having_.push_back({step, std::exchange(last_having_[form], size_of(having_))});
  }

  ChoiceId take_highest() {
    std::pop_heap(highest_.begin(), highest_.end(), by_height());
    const ChoiceId form = highest_.back();
    highest_.pop_back();
    return form;
  }

  /// Makes `level` of the states that reach the form, and says how many of them there are.
  Index raise_reaching(ChoiceId form, Index level) {
    raised_.clear();
    changed_.clear();
    const auto raise = [&](StateId state) {
      if (levels_.of[state] != rest_) return;
      levels_.of[state] = level;
      raised_.push_back(state);
    };
    for (Index at = std::exchange(last_having_[form], no_index); at != no_index;
         at = having_[at].previous) {
      if (form_[having_[at].step] == form) raise(source_[having_[at].step]);
    }
    for (std::size_t next = 0; next < raised_.size();) {
      for (const TransitionId step : into_[raised_[next++]]) {
        if (form_[step] == inert) {
          raise(source_[step]);
        } else if (std::exchange(form_[step], outdated) != outdated) {
          changed_.push_back(step);
        }
      }
    }
    monitor_.spend(20 + 10 * raised_.size());
    std::copy(raised_.begin(), raised_.end(),
              levels_.states.begin() + (level + 1 - size_of(raised_)));
    for (const TransitionId step : changed_) {
      if (levels_.of[source_[step]] == rest_) note_form(step);
    }
    return size_of(raised_);
  }

  [[nodiscard]] auto by_height() const {
    return [this](ChoiceId lower, ChoiceId higher) {
      const auto ours = forms_.branches(lower);
      const auto theirs = forms_.branches(higher);
      // Both sum to 1, so neither ends before they differ.
      const auto [our, their] = std::mismatch(ours.begin(), ours.end(), theirs.begin());
      if (our == ours.end()) return false;
      if (our->target != their->target) return our->target < their->target;
      return numbers_.values[their->probability] < numbers_.values[our->probability];
    };
  }

  struct Having {
    TransitionId step;
    Index previous;  // with the same form
  };

  const TransitionTable& table_;
  Numbers numbers_;
  Levels& levels_;
  Monitor& monitor_;
  std::vector<StateId> source_;  // by transition
  std::vector<ChoiceId> form_;   // by transition
  Adjacency into_;               // by state: the transitions into it from its level

  // The level that is being refined.
  Index rest_ = 0;
  std::vector<StateId> members_;
  Choices<Number> forms_{numbers_.values};
  std::vector<Having> having_;      // transitions that have a form, or had it
  std::vector<Index> last_having_;  // by form
  std::vector<ChoiceId> highest_;   // a heap
  std::vector<StateId> raised_;
  std::vector<TransitionId> changed_;
};

}  // namespace cpa::detail
