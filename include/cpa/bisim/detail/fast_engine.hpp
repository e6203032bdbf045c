#pragma once

#include <utility>

#include <cpa/bisim/detail/bisimilarity.hpp>
#include <cpa/bisim/detail/divergence.hpp>
#include <cpa/bisim/detail/preorder/directed.hpp>
#include <cpa/model/disjoint_union.hpp>

// From the fast refinements to a verdict.

namespace cpa::detail {

template <Scalar Number>
bool fast_equivalent(Observed<Number> model, const InitialSets<Number>& initial, Step step,
                     Costs costs, const Context<Number>& context) {
  const auto parts = [&](const Partition& blocks) {
    return !sets_related(initial.left, initial.right, blocks);
  };
  if (step != Step::weak)
    return !parts(bisimilarity(std::move(model), step, costs, context).partition);
  BranchingReduction<Number> reduced(std::move(model), context);
  return !parts(reduced.partition) || !parts(weak_bisimilarity(reduced, costs, context, parts));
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
  return DirectedComparison<Number>(observe(both.automaton, true), std::move(initial), context)
      .holds(options.step, costs);
}

}  // namespace cpa::detail
