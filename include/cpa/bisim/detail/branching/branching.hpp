#pragma once

#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/branching/branching_refinement.hpp>
#include <cpa/bisim/detail/branching/stability.hpp>
#include <cpa/bisim/detail/core/reduction.hpp>

// The fast engine for `branching`. The definition is in `bisim/reference/branching.hpp`.

namespace cpa::detail {

/// The classes, each with one bottom state as its representative.
inline Bisimilarity classes_of(BranchingRefinement&& stable, Index state_count) {
  const RoundRefinement& blocks = stable.blocks();
  std::vector<bool> representatives(state_count);
  Flags is_represented(blocks.block_count());
  for (const StateId state : ids_below(state_count)) {
    // Nothing is kept up to date for a state that is alone.
    if (blocks.size(blocks(state)) > 1 && !stable.inert().is_bottom(state)) continue;
    representatives[state] = std::exchange(is_represented[blocks(state)], 1) == 0;
  }
  return {std::move(stable).partition(), std::move(representatives)};
}

/// Fingerprints do the splitting, which is sound since different ones mean different forms. Exact
/// forms then prove every block, or go on where two fingerprints have collided.
template <Scalar Number>
Bisimilarity branching_bisimilarity(Observed<Number>& model, Monitor& monitor) {
  monitor.begin("branching refinement");
  std::optional<BranchingRefinement> refinement(std::in_place, model, monitor);

  if (const InertGraph& inert = refinement->inert(); inert.has_end_components()) {
    // The states of one are bisimilar. Merged, they have a free loop, and so the form Δ.
    const ChoiceGraph unguided(model.table, [&](StateId, TransitionId step) {
      return inert.is_inert(step) && !inert.is_guided(step);
    });
    refinement.reset();
    const Partition cycles(end_components(unguided).of);
    const System<Number> merged =
        merge_blocks(model, cycles, std::vector<bool>(cycles.state_count(), true));
    Observed<Number> seen = observe(merged);
    const Bisimilarity classes = branching_bisimilarity(seen, monitor);
    // All members of a component represent it, so that their inert steps show its Δ.
    std::vector<bool> representatives;
    for (const StateId state : model.table.states()) {
      representatives.push_back(classes.representatives[cycles.block_of(state)]);
    }
    return {coarsen(cycles, classes.partition), std::move(representatives)};
  }

  Flags unstable(refinement->blocks().block_count(), 1);
  if constexpr (is_exact<Number>) {
    try {
      FormFingerprints<Number> fingerprints(model, monitor.threads());
      refinement->refine(unstable, fingerprints);
      unstable = unstable_blocks(model, refinement->blocks(), refinement->inert(), monitor);
    } catch (const NoFingerprint&) {
      refinement.emplace(model, monitor);
    }
  }
  ExactForms<Number> forms(model);
  refinement->refine(unstable, forms);
  return classes_of(std::move(*refinement), model.table.state_count());
}

}  // namespace cpa::detail
