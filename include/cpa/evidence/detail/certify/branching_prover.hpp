#pragma once

#include <set>
#include <utility>

#include <cpa/evidence/detail/certify/draft.hpp>
#include <cpa/evidence/detail/certify/mismatch.hpp>

namespace cpa::detail {

/// The classes are all that a proof for `branching` needs. For a no they are merged, and the
/// checker tells the merged states apart by itself, as it does for `minimal`.
template <Scalar Number>
Certificate prove_branching(const DisjointUnion<Number>& both, Costs asked, bool with_minimal,
                            const Context<Number>& context) {
  const Costs costs = both.automaton.structures().empty() ? Costs::ignore : asked;
  const Partition classes =
      bisimilarity(observe(both.automaton, true), Step::branching, costs, context).partition;
  InitialSets<Number> initial{both.left_initial, both.right_initial};
  Certificate result{Step::branching, asked, sets_related(initial.left, initial.right, classes)};
  proof::Proof& proof =
      costs == Costs::ignore ? result.without_costs : result.with_costs.emplace_back();
  proof.costs = costs;
  if (!result.related) {
    if (classes.block_count() < classes.state_count()) {
      proof.merges.push_back({Step::branching, block_numbers(classes)});
    }
    proof.by_signatures = true;
    initial.lift_to(classes);
    const auto merged = ids_below(classes.block_count());
    proof.mismatch = found(mismatch_of(Partition({merged.begin(), merged.end()}), initial));
    return result;
  }
  proof.blocks = block_numbers(classes);
  if (!with_minimal) return result;
  const auto right = proof.blocks.begin() + both.first_right;
  if (std::ssize(std::set(right, proof.blocks.end())) == proof.blocks.end() - right) {
    result.minimal = {.costs = costs, .by_signatures = true};
  }
  return result;
}

}  // namespace cpa::detail
