#pragma once

#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/branching/branching.hpp>
#include <cpa/bisim/detail/core/reduction.hpp>
#include <cpa/bisim/detail/strong/strong_refinement.hpp>
#include <cpa/bisim/detail/weak/weak_refinement.hpp>

namespace cpa::detail {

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

/// A system reduced by `branching` with equal costs, which implies every weak equivalence.
template <Scalar Number>
struct BranchingReduction : Bisimilarity {
  BranchingReduction(Observed<Number> whole, const Context<Number>& context)
      : Bisimilarity(branching_bisimilarity(whole, context.monitor)),
        system(merge_blocks(std::move(whole), partition, representatives, Shape::form)) {}

  System<Number> system;
};

/// A weak equivalence on a system, refined a little at a time.
template <Scalar Number>
class WeakClasses {
 public:
  WeakClasses(System<Number> system, Costs costs, const Context<Number>& context)
      : monitor_(context.monitor),
        cycles_(free_cycles(system)),
        system_(cycles_.block_count() < cycles_.state_count() ? merge_all(system, cycles_)
                                                              : std::move(system)),
        refinement_(system_, costs, context) {}
  WeakClasses(const WeakClasses&) = delete;
  WeakClasses& operator=(const WeakClasses&) = delete;
  ~WeakClasses() = default;

  /// False once the partition is the equivalence. Until then it is coarser.
  bool advance() {
    monitor_.begin("weak refinement");
    return refinement_.advance();
  }
  [[nodiscard]] Work next_effort() const { return refinement_.next_effort(); }
  [[nodiscard]] Partition partition() const { return coarsen(cycles_, refinement_.partition()); }

 private:
  Monitor& monitor_;
  Partition cycles_;
  System<Number> system_;
  WeakRefinement<Number> refinement_;
};

/// It uses up the reduction's system. If `is_enough` stops it early, the result is coarser.
template <Scalar Number>
Partition weak_bisimilarity(BranchingReduction<Number>& reduced, Costs costs,
                            const Context<Number>& context, const IsEnough& is_enough = {}) {
  context.monitor.begin("weak refinement");
  WeakClasses<Number> classes(std::move(reduced.system), costs, context);
  const auto partition = [&] { return coarsen(reduced.partition, classes.partition()); };
  while (!(is_enough && is_enough(partition())) && classes.advance()) {
  }
  return partition();
}

/// The fast engine for the equivalences but `weak-div`. For `Costs::ignore` the model must have no
/// costs.
template <Scalar Number>
Bisimilarity bisimilarity(Observed<Number> model, Step step, Costs costs,
                          const Context<Number>& context) {
  if (step == Step::weak) {
    BranchingReduction<Number> reduced(std::move(model), context);
    Partition partition = weak_bisimilarity(reduced, costs, context);
    return {std::move(partition), std::move(reduced.representatives)};
  }
  if (step == Step::branching) return branching_bisimilarity(model, context.monitor);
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
