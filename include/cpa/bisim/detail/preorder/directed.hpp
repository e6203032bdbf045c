#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include <cpa/bisim/detail/bisimilarity.hpp>
#include <cpa/bisim/detail/preorder/contest.hpp>
#include <cpa/bisim/detail/preorder/weak_comparison.hpp>

namespace cpa::detail {

/// How long strong `minor` is tried in place of a weak relation, to which a free cycle is one
/// state.
template <Scalar Number>
Work budget_for_strong_witness(const System<Number>& system) {
  const TransitionTable& table = system.table;
  Work budget = 0;
  for (const TransitionId transition : ids_below(table.transition_count())) {
    budget += table.branches(transition).size() * (2000 + 8 * table.branches(transition).size());
  }
  return 10'000'000 + budget / table.state_count() * free_cycles(system).block_count();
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
    if (holds_strongly()) return true;
    std::optional<Partition> known;
    const auto behaviour = [&]() -> const Partition& {
      const auto parts = [&](const Partition& blocks) { return !relates_initial_sets(blocks); };
      if (known) return *known;
      BranchingReduction<Number> reduced(observe(costless_), context_);
      return known.emplace(weak_bisimilarity(reduced, Costs::ignore, context_, parts));
    };
    const auto holds_in = [&](const System<Number>& system) {
      return WeakComparison<Number>(system, initial_, costs, behaviour, context_).holds();
    };
    if (costs == Costs::stepwise) return holds_in(reduced_.system);
    const auto structures = ids_below(reduced_.system.structure_count());
    return std::all_of(structures.begin(), structures.end(), [&](Index structure) {
      return holds_in(project(reduced_.system, {structure}));
    });
  }

 private:
  using Rules = typename PairGame<Number>::Rules;

  [[nodiscard]] bool relates_initial_sets(const Partition& blocks) const {
    return sets_related(initial_.left, initial_.right, blocks);
  }

  bool holds_by_steps(const Rules& rules) {
    context_.monitor.begin("preorder");
    return Contest<Number>(reduced_.system, rules, initial_, context_).left_is_no_dearer();
  }

  /// Strong `minor` implies both weak relations, and leaves the defender far less to try.
  bool holds_strongly() {
    if (!context_.monitor.shortcuts.allows(Shortcut::strong_witness)) return false;
    const Partition behaviour =
        bisimilarity(observe(costless_), Step::strong, Costs::ignore, context_).partition;
    if (!relates_initial_sets(behaviour)) return false;
    bool holds = false;
    context_.monitor.within(budget_for_strong_witness(reduced_.system), [&] {
      holds = holds_by_steps({Step::strong, Costs::minor, behaviour});
    });
    return holds;
  }

  Context<Number> context_;
  StrongReduction<Number> reduced_;
  InitialSets<Number> initial_;
  System<Number> costless_;
};

}  // namespace cpa::detail
