#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/bisimilarity.hpp>
#include <cpa/bisim/detail/preorder/contest.hpp>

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
      return relates_initial_sets(behaviour) &&
             play(reduced_.system, {step, costs, behaviour}, initial_);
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
           std::all_of(open.begin(), open.end(), [&](const System<Number>& system) {
             return costs == Costs::stepwise ? holds_stepwise(system, behaviour)
                                             : holds_minor(system, behaviour);
           });
  }

 private:
  using Rules = typename PairGame<Number>::Rules;

  [[nodiscard]] bool allows(Shortcut shortcut) const {
    return context_.monitor.shortcuts.allows(shortcut);
  }
  [[nodiscard]] bool relates_initial_sets(const Partition& blocks) const {
    return sets_related(initial_.left, initial_.right, blocks);
  }
  [[nodiscard]] IsEnough parts_initial_sets() const {
    return [this](const Partition& blocks) { return !relates_initial_sets(blocks); };
  }

  bool play(const System<Number>& system, const Rules& rules, const InitialSets<Number>& initial) {
    context_.monitor.begin("preorder");
    return Contest<Number>(system, rules, initial, context_).left_is_no_dearer();
  }

  /// Strong `minor` implies both weak relations, and leaves the defender far less to try.
  bool holds_strongly(const Partition& behaviour) {
    if (!allows(Shortcut::strong_witness) || !relates_initial_sets(behaviour)) return false;
    bool holds = false;
    context_.monitor.within(budget_for_strong_witness(reduced_.system.table), [&] {
      holds = play(reduced_.system, {Step::strong, Costs::minor, behaviour}, initial_);
    });
    return holds;
  }

  bool are_equivalent(const System<Number>& system, Costs costs) {
    return relates_initial_sets(weak_classes(system, costs, context_, parts_initial_sets()));
  }

  /// `stepwise` is a preorder that contains `cheapest`, so it can be decided on that quotient.
  bool holds_stepwise(const System<Number>& system, const Partition& behaviour) {
    if (!allows(Shortcut::quotient_game)) {
      return play(system, {Step::weak, Costs::stepwise, behaviour}, initial_);
    }
    const Partition classes = weak_classes(within(behaviour, system), Costs::cheapest, context_);
    InitialSets<Number> initial = initial_;
    initial.lift_to(classes);
    return play(merge_all(system, classes),
                {Step::weak, Costs::stepwise, on_blocks(behaviour, classes)}, initial);
  }

  bool holds_minor(const System<Number>& system, const Partition& behaviour) {
    const Border<Number> border(system, behaviour, context_.monitor);
    return play(system, {Step::weak, Costs::minor, behaviour, &border}, initial_);
  }

  /// The system with blocks for labels, so that a refinement starts from them.
  static System<Number> within(const Partition& blocks, System<Number> system) {
    for (const StateId state : system.table.states()) system.labels[state] = blocks.block_of(state);
    return system;
  }

  Context<Number> context_;
  StrongReduction<Number> reduced_;
  InitialSets<Number> initial_;
  System<Number> costless_;
};

}  // namespace cpa::detail
