#pragma once

#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/reduction.hpp>
#include <cpa/bisim/detail/strong/strong_refinement.hpp>
#include <cpa/bisim/detail/weak/weak_refinement.hpp>

namespace cpa::detail {

struct Bisimilarity {
  Partition partition;
  /// States that between them have all the choices of their blocks.
  std::vector<bool> representatives;
};

/// A system reduced by strong cost-preserving bisimilarity, which keeps every verdict.
template <Scalar Number>
struct StrongReduction {
  StrongReduction(Observed<Number> whole, const Context<Number>& context)
      : partition(refine(whole, context)),
        system(merge_blocks(std::move(whole), partition, first_members(partition))) {}

  Partition partition;
  System<Number> system;

 private:
  static Partition refine(Observed<Number>& whole, const Context<Number>& context) {
    context.monitor.begin("strong refinement");
    return StrongRefinement<Number>(whole, Step::strong, Costs::preserve, context).run();
  }
};

/// Wraps a question about a partition of the states, so that it can be asked of one of `blocks`.
inline IsEnough on_blocks(const IsEnough& is_enough, const Partition& blocks) {
  if (!is_enough) return {};
  return [&](const Partition& of_blocks) { return is_enough(coarsen(blocks, of_blocks)); };
}

/// A weak equivalence on a system. If `is_enough` stops it early, the result is coarser.
template <Scalar Number>
Partition weak_classes(System<Number> system, Costs costs, const Context<Number>& context,
                       const IsEnough& is_enough = {}) {
  context.monitor.begin("weak refinement");
  const Partition cycles = free_cycles(system);
  if (cycles.block_count() < cycles.state_count()) system = merge_all(system, cycles);
  return coarsen(cycles,
                 WeakRefinement<Number>(system, costs, context).run(on_blocks(is_enough, cycles)));
}

/// It uses up the reduction's system.
template <Scalar Number>
Partition weak_bisimilarity(StrongReduction<Number>& strong, Costs costs,
                            const Context<Number>& context, const IsEnough& is_enough = {}) {
  return coarsen(strong.partition, weak_classes(std::move(strong.system), costs, context,
                                                on_blocks(is_enough, strong.partition)));
}

/// The fast engine for the nine equivalences. For `Costs::ignore` the model must have no costs.
template <Scalar Number>
Bisimilarity bisimilarity(Observed<Number> model, Step step, Costs costs,
                          const Context<Number>& context) {
  if (step == Step::weak) {
    StrongReduction<Number> strong(std::move(model), context);
    return {weak_bisimilarity(strong, costs, context), first_members(strong.partition)};
  }
  context.monitor.begin("strong refinement");
  Partition partition = StrongRefinement<Number>(model, step, costs, context).run();
  std::vector<bool> representatives = step == Step::strong && costs != Costs::cheapest
                                          ? first_members(partition)
                                          : std::vector<bool>(partition.state_count(), true);
  return {std::move(partition), std::move(representatives)};
}

#ifdef CPA_PRECOMPILED
extern template Bisimilarity bisimilarity(Observed<Rational>, Step, Costs,
                                          const Context<Rational>&);
#endif

}  // namespace cpa::detail
