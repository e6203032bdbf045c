#pragma once

#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/branching/branching.hpp>
#include <cpa/bisim/detail/core/reduction.hpp>
#include <cpa/bisim/detail/strong/strong_refinement.hpp>
#include <cpa/bisim/detail/weak/deterministic.hpp>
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

/// A weak equivalence on a model, refined a little at a time.
template <Scalar Number>
class WeakClasses {
 public:
  /// It uses up the reduction's system.
  WeakClasses(BranchingReduction<Number>& reduced, Costs costs, const Context<Number>& context)
      : monitor_(context.monitor), merged_(reduced.partition), system_(std::move(reduced.system)) {
    monitor_.begin("weak refinement");
    const Components cycles = free_end_components(system_);
    if (cycles.count < system_.table.state_count()) {
      const Partition alike = with_equal_labels(cycles, system_.labels);
      merged_ = coarsen(merged_, alike);
      system_ = merge_all(system_, alike);
    } else if (const auto classes = deterministic_classes(system_, costs, monitor_)) {
      merged_ = coarsen(merged_, *classes);
      return;
    }
    refinement_.emplace(system_, costs, context);
  }
  WeakClasses(const WeakClasses&) = delete;
  WeakClasses& operator=(const WeakClasses&) = delete;
  ~WeakClasses() = default;

  /// False once the partition is the equivalence. Until then it is coarser.
  bool advance() {
    monitor_.begin("weak refinement");
    return refinement_ && refinement_->advance();
  }
  /// After `advance` has said true.
  [[nodiscard]] Work next_effort() const { return refinement_->next_effort(); }
  [[nodiscard]] Partition partition() const {
    return refinement_ ? coarsen(merged_, refinement_->partition()) : merged_;
  }

 private:
  Monitor& monitor_;
  Partition merged_;  // the states of the model that are known to be bisimilar
  System<Number> system_;
  std::optional<WeakRefinement<Number>> refinement_;
};

/// It uses up the reduction's system. If `is_enough` stops it early, the result is coarser.
template <Scalar Number>
Partition weak_bisimilarity(BranchingReduction<Number>& reduced, Costs costs,
                            const Context<Number>& context, const IsEnough& is_enough = {}) {
  WeakClasses<Number> classes(reduced, costs, context);
  while (!(is_enough && is_enough(classes.partition())) && classes.advance()) {
  }
  return classes.partition();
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
