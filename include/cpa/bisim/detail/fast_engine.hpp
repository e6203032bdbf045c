#pragma once

#include <utility>
#include <vector>

#include <cpa/bisim/detail/bisimilarity.hpp>
#include <cpa/bisim/detail/preorder.hpp>
#include <cpa/model/disjoint_union.hpp>

// From the fast refinements to a verdict.

namespace cpa::detail {

template <Scalar Number>
System<Number> system_of(const DisjointUnion<Number>& both) {
  const auto all = both.automaton.states();
  return make_system(both.automaton, {{all.begin(), all.end()}, size_of(all)}, true);
}

template <Scalar Number>
bool fast_equivalent(Observed<Number> model, const Sides<Number>& sides, Step step, Costs costs,
                     const Context<Number>& context) {
  return sets_related(sides.left, sides.right,
                      bisimilarity(std::move(model), step, costs, context).partition);
}

template <Scalar Number>
bool fast_related(const DisjointUnion<Number>& both, const Options& options,
                  const Context<Number>& context) {
  Sides<Number> sides{both.left_initial, both.right_initial};
  const Costs costs = both.automaton.structures().empty() ? Costs::ignore : options.costs;
  if (is_equivalence(costs)) {
    return fast_equivalent(observe(both.automaton, true), sides, options.step, costs, context);
  }

  const StrongReduction<Number> reduced(observe(both.automaton, true), context);
  for (auto* side : {&sides.left, &sides.right}) {
    for (auto& start : *side) {
      start = start.mapped([&](StateId state) { return reduced.partition.block_of(state); });
    }
  }
  const System<Number> costless = project(reduced.system, {});
  const auto holds_within = [&](const Partition& behaviour, const Options& relation) {
    return sets_related(sides.left, sides.right, behaviour) &&
           Preorder<Number>(reduced.system, behaviour, relation, context).relates(sides);
  };
  if (options.step != Step::weak) {
    return holds_within(bisimilarity(costless, options.step, Costs::ignore, context).partition,
                        options);
  }
  StrongReduction<Number> strong(observe(costless), context);
  if (costs == Costs::stepwise) {
    // Strong `minor` implies it, and leaves the defender far less to try.
    return holds_within(strong.partition, {.step = Step::strong, .costs = Costs::minor}) ||
           holds_within(weak_bisimilarity(strong, Costs::ignore, context), options);
  }
  const Partition behaviour = weak_bisimilarity(strong, Costs::ignore, context);
  if (!sets_related(sides.left, sides.right, behaviour)) return false;
  for (const Index structure : ids_below(reduced.system.structure_count())) {
    const System<Number> alone = project(reduced.system, {structure});
    if (!Preorder<Number>(alone, behaviour, options, context).relates(sides) &&
        !fast_equivalent(observe(alone), sides, Step::weak, Costs::preserve, context)) {
      return false;
    }
  }
  return true;
}

}  // namespace cpa::detail
