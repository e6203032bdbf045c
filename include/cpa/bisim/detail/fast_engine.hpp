#pragma once

#include <utility>

#include <cpa/bisim/detail/bisimilarity.hpp>
#include <cpa/bisim/detail/divergence.hpp>
#include <cpa/bisim/detail/preorder/preorder.hpp>
#include <cpa/model/disjoint_union.hpp>

// From the fast refinements to a verdict.

namespace cpa::detail {

template <Scalar Number>
bool fast_equivalent(Observed<Number> model, const InitialSets<Number>& initial, Step step,
                     Costs costs, const Context<Number>& context) {
  return sets_related(initial.left, initial.right,
                      bisimilarity(std::move(model), step, costs, context).partition);
}

template <Scalar Number>
bool fast_related(const DisjointUnion<Number>& both, const Options& options,
                  const Context<Number>& context) {
  if (options.step == Step::weak_div) {
    return fast_related(mark_divergence(both), on_marked(options), context);
  }
  InitialSets<Number> initial{both.left_initial, both.right_initial};
  const Costs costs = both.automaton.structures().empty() ? Costs::ignore : options.costs;
  if (is_equivalence(costs)) {
    return fast_equivalent(observe(both.automaton, true), initial, options.step, costs, context);
  }

  const StrongReduction<Number> reduced(observe(both.automaton, true), context);
  initial.lift_to(reduced.partition);
  const System<Number> costless = project(reduced.system, {});
  const auto play = [&](const System<Number>& system, typename PairGame<Number>::Rules rules) {
    context.monitor.begin("preorder");
    PairGame<Number> game(system, rules, context);
    return is_no_dearer(game, system.table, initial);
  };
  const auto holds_within = [&](const Partition& behaviour, const Options& relation) {
    return sets_related(initial.left, initial.right, behaviour) &&
           play(reduced.system, {relation.step, relation.costs, behaviour});
  };
  if (options.step != Step::weak) {
    return holds_within(
        bisimilarity(observe(costless), options.step, Costs::ignore, context).partition, options);
  }
  StrongReduction<Number> strong(observe(costless), context);
  if (costs == Costs::stepwise) {
    // Strong `minor` implies it, and leaves the defender far less to try.
    return holds_within(strong.partition, {.step = Step::strong, .costs = Costs::minor}) ||
           holds_within(weak_bisimilarity(strong, Costs::ignore, context), options);
  }
  const Partition behaviour = weak_bisimilarity(strong, Costs::ignore, context);
  if (!sets_related(initial.left, initial.right, behaviour)) return false;
  for (const Index structure : ids_below(reduced.system.structure_count())) {
    const System<Number> alone = project(reduced.system, {structure});
    const Border<Number> border(alone, behaviour, context.monitor);
    if (!play(alone, {Step::weak, Costs::minor, behaviour, &border}) &&
        !fast_equivalent(observe(alone), initial, Step::weak, Costs::preserve, context)) {
      return false;
    }
  }
  return true;
}

}  // namespace cpa::detail
