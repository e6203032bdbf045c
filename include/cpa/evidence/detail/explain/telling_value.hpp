#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include <cpa/evidence/detail/certify/draft.hpp>
#include <cpa/evidence/detail/explain/goal_values.hpp>
#include <cpa/evidence/detail/explain/wording.hpp>

namespace cpa::detail {

/// Looks for a value that the relation would keep, and that the two models do not share.
template <Scalar Number>
class TellingValue {
 public:
  /// `model` has the labels and actions that the user knows. No value gets more than `budget`, and
  /// all together get a few times that.
  TellingValue(const Draft<Number>& draft, const Automaton<>& model, Step step, Costs costs,
               Work budget)
      : draft_(draft),
        model_(model),
        costs_(costs),
        sees_divergence_(step != Step::weak),
        keeps_costs_(!(step == Step::weak && costs == Costs::minor) &&
                     !has_negative(draft.system.values)),
        budget_(budget),
        end_(draft.context.monitor.work() + 3 * budget) {}

  /// Probabilities are of use only if behaviour differs.
  std::optional<Explanation::Value> find(bool with_probabilities) {
    if (with_probabilities) for_goals([&](const Goal& goal) { try_probabilities(goal); });
    if (keeps_costs_) for_goals([&](const Goal& goal) { try_costs(goal); });
    return found_;
  }

 private:
  using Values = typename GoalValues<Number>::Values;
  struct Goal {
    GoalValues<Number> values;
    std::string words;
    bool is_label;
  };

  template <class Attempt>
  void for_goals(const Attempt& attempt) {
    Monitor& monitor = draft_.context.monitor;
    const Index labels = size_of(model_.labels());
    for (const Index i : ids_below(labels + model_.actions().size() - 1)) {
      if (found_ || monitor.work() > end_) return;
      const bool is_label = i < labels;
      const ActionId action = is_label ? no_index : i - labels + 1;
      Flags states(draft_.system.table.state_count());
      if (is_label) {
        for (const StateId state : draft_.view.model.labelled(i)) states[state] = 1;
      }
      monitor.within(budget_, [&] {
        attempt(Goal{{draft_.system, std::move(states), action, monitor},
                     is_label ? " to reach " + Wording::word(model_.labels()[i])
                              : " to take " + Wording::word(model_.actions()[action]),
                     is_label});
      });
    }
  }

  void try_probabilities(const Goal& goal) {
    offer("greatest probability" + goal.words, goal.values.greatest_probability(), 1, true);
    if (found_ || !sees_divergence_ || !goal.is_label) return;
    offer("least probability" + goal.words, goal.values.least_probability(), -1, true);
  }

  void try_costs(const Goal& goal) {
    for (const Index i : ids_below(draft_.system.structure_count())) {
      const std::string what = " expected " + Wording::word(model_.structures()[i]) + goal.words;
      if (!found_) offer("least" + what, goal.values.least_cost(i), -1, is_equivalence(costs_));
      if (found_ || !sees_divergence_ || !goal.is_label || costs_ != Costs::preserve) continue;
      offer("greatest" + what, goal.values.greatest_cost(i), 1, true);
    }
  }

  static bool is_less(const std::optional<Number>& a, const std::optional<Number>& b) {
    return a && (!b || *a < *b);
  }

  /// Over the initial distributions: the greatest expectation, or with `sense` -1 the least.
  static std::optional<Number> extreme(const Values& values,
                                       const std::vector<Distribution<Number>>& starts, int sense) {
    Values all;
    for (const auto& start : starts) {
      std::optional<Number>& mean = all.emplace_back(0);
      for (const auto& [state, mass] : start) {
        mean = mean && values[state] ? std::optional(*mean + mass * *values[state]) : std::nullopt;
      }
    }
    const auto [least, greatest] = std::minmax_element(all.begin(), all.end(), is_less);
    return sense > 0 ? *greatest : *least;
  }

  void offer(const std::string& what, const Values& values, int sense, bool must_be_equal) {
    const std::optional<Number> left = extreme(values, draft_.initial.left, sense);
    const std::optional<Number> right = extreme(values, draft_.initial.right, sense);
    if (must_be_equal ? left != right : is_less(right, left)) found_ = {what, left, right};
  }

  const Draft<Number>& draft_;
  const Automaton<>& model_;
  Costs costs_;
  bool sees_divergence_;
  bool keeps_costs_;
  Work budget_;
  Work end_;
  std::optional<Explanation::Value> found_;
};

}  // namespace cpa::detail
