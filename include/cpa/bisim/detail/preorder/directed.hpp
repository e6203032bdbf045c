#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/bisimilarity.hpp>
#include <cpa/bisim/detail/preorder/contest.hpp>
#include <cpa/bisim/detail/preorder/sides.hpp>

namespace cpa::detail {

/// How long strong `minor` is tried in place of a weak relation.
inline Work budget_for_strong_witness(const TransitionTable& table) {
  Work budget = 10'000'000;
  for (const TransitionId transition : ids_below(table.transition_count())) {
    budget += table.branches(transition).size() * (2000 + 8 * table.branches(transition).size());
  }
  return budget;
}

/// The directed relations. A game on pairs is the last resort: whatever implies the relation and is
/// quicker to decide is tried first, and the game is played on the smallest system that will do.
template <Scalar Number>
class DirectedComparison {
 public:
  DirectedComparison(Observed<Number> model, InitialSets<Number> initial,
                     const Context<Number>& context)
      : context_(context),
        reduced_(std::move(model), context),
        initial_(std::move(initial)),
        costless_(project(reduced_.system, {})) {
    initial_.lift_to(reduced_.partition);
  }

  bool holds(Step step, Costs costs) {
    if (step != Step::weak) {
      const Partition behaviour =
          bisimilarity(observe(costless_), step, Costs::ignore, context_).partition;
      return relates_initial_sets(behaviour) && holds_by_steps({step, costs, behaviour});
    }
    StrongReduction<Number> strong(observe(costless_), context_);
    if (holds_strongly(strong.partition)) return true;
    std::vector<System<Number>> open;  // each must pass
    if (costs == Costs::stepwise) {
      if (!are_equivalent(reduced_.system, Costs::cheapest)) open.push_back(reduced_.system);
    } else {
      for (const Index structure : ids_below(reduced_.system.structure_count())) {
        System<Number> alone = project(reduced_.system, {structure});
        if (!are_equivalent(alone, Costs::preserve)) open.push_back(std::move(alone));
      }
    }
    if (open.empty()) return true;
    const Partition behaviour =
        weak_bisimilarity(strong, Costs::ignore, context_, parts_initial_sets());
    return relates_initial_sets(behaviour) &&
           std::all_of(open.begin(), open.end(), [&](System<Number>& system) {
             Sides<Number> sides{std::move(system), behaviour, initial_};
             return costs == Costs::stepwise ? holds_stepwise(std::move(sides))
                                             : holds_minor(sides);
           });
  }

 private:
  using Rules = typename PairGame<Number>::Rules;

  class WeakGame {
   public:
    WeakGame(const Sides<Number>& sides, Costs costs, const Context<Number>& context)
        : monitor_(context.monitor),
          size_(2000 + sides.system.table.all_branches.size()),
          border_(costs == Costs::minor
                      ? std::make_optional<Border<Number>>(sides.system, sides.behaviour, monitor_)
                      : std::nullopt),
          contest_(sides.system,
                   {Step::weak, costs, sides.behaviour, border_ ? &*border_ : nullptr},
                   sides.initial, context) {}

    bool play() {
      monitor_.begin("preorder");
      return contest_.left_is_no_dearer();
    }
    std::optional<bool> play(Work for_each_branch) {
      std::optional<bool> verdict;
      monitor_.within(for_each_branch * size_, [&] { verdict = play(); });
      return verdict;
    }

   private:
    Monitor& monitor_;
    Work size_;
    std::optional<Border<Number>> border_;
    Contest<Number> contest_;
  };

  [[nodiscard]] bool forces(Shortcut shortcut) const {
    return context_.monitor.shortcuts.forces(shortcut);
  }
  [[nodiscard]] bool allows(Shortcut shortcut) const {
    return context_.monitor.shortcuts.allows(shortcut);
  }
  [[nodiscard]] bool relates_initial_sets(const Partition& blocks) const {
    return sets_related(initial_.left, initial_.right, blocks);
  }
  [[nodiscard]] IsEnough parts_initial_sets() const {
    return [this](const Partition& blocks) { return !relates_initial_sets(blocks); };
  }

  bool holds_by_steps(const Rules& rules) {
    context_.monitor.begin("preorder");
    return Contest<Number>(reduced_.system, rules, initial_, context_).left_is_no_dearer();
  }

  /// Strong `minor` implies both weak relations, and leaves the defender far less to try.
  bool holds_strongly(const Partition& behaviour) {
    if (!allows(Shortcut::strong_witness) || !relates_initial_sets(behaviour)) return false;
    bool holds = false;
    context_.monitor.within(budget_for_strong_witness(reduced_.system.table), [&] {
      holds = holds_by_steps({Step::strong, Costs::minor, behaviour});
    });
    return holds;
  }

  bool are_equivalent(const System<Number>& system, Costs costs) {
    return relates_initial_sets(weak_classes(system, costs, context_, parts_initial_sets()));
  }

  /// `stepwise` is a preorder that contains `cheapest`, so it can be decided on that quotient.
  bool holds_stepwise(Sides<Number> sides) {
    if (allows(Shortcut::quotient_game)) {
      sides = sides.merged(weak_classes(sides.labelled_by_behaviour(), Costs::cheapest, context_));
      sides.thin_out(Step::weak, context_);
    }
    WeakGame game(sides, Costs::stepwise, context_);
    if (const auto verdict = game.play(quick_try())) return *verdict;
    return answers_merged_challenger(SeparateSides<Number>(sides), Costs::stepwise) || game.play();
  }

  /// Where the challenger meets the border depends on more than its class, so only the left model
  /// can be reduced.
  bool holds_minor(const Sides<Number>& sides) {
    WeakGame game(sides, Costs::minor, context_);
    if (const auto verdict = game.play(quick_try())) return *verdict;
    SeparateSides<Number> apart(sides);
    bool is_smaller = false;
    if (allows(Shortcut::quotient_game)) {
      const Border<Number> border(apart.sides.system, apart.sides.behaviour, context_.monitor);
      const Partition classes =
          weak_classes(apart.left_with_border(border), Costs::cheapest, context_);
      is_smaller = 2 * classes.block_count() <= apart.left_count || forces(Shortcut::quotient_game);
      apart.merge_left(classes);
      // On the right, a mixture may lack the sure way to the border that one of its parts pays for.
      apart.sides.thin_out(Step::strong_prob, context_, apart.left_count);
    }
    if (answers_merged_challenger(apart, Costs::minor)) return true;
    return is_smaller ? WeakGame(apart.sides, Costs::minor, context_).play() : game.play();
  }

  /// This has no more pairs than the left model has states. False decides nothing.
  bool answers_merged_challenger(const SeparateSides<Number>& apart, Costs costs) {
    if (!allows(Shortcut::merged_challenger)) return false;
    const Sides<Number>& sides = apart.sides;
    if (apart.right_count() < 2 * sides.behaviour.block_count() &&
        !forces(Shortcut::merged_challenger)) {
      return false;
    }
    std::optional<Border<Number>> border;
    if (costs == Costs::minor) border.emplace(sides.system, sides.behaviour, context_.monitor);
    Sides<Number> merged = apart.with_right_merged(border ? &*border : nullptr);
    merged.thin_out(Step::strong_prob, context_);
    return WeakGame(merged, costs, context_).play(3000).value_or(false);
  }

  /// The work for each branch that the plain game gets before any more is reduced.
  [[nodiscard]] Work quick_try() const {
    return forces(Shortcut::quotient_game) || forces(Shortcut::merged_challenger) ? 0 : 500;
  }

  Context<Number> context_;
  StrongReduction<Number> reduced_;
  InitialSets<Number> initial_;
  System<Number> costless_;
};

}  // namespace cpa::detail
