#pragma once

#include <string>
#include <vector>

#include <cpa/bisim/detail/core/initial.hpp>
#include <cpa/bisim/reference/minor_cost.hpp>
#include <cpa/bisim/reference/quotient.hpp>
#include <cpa/lp/detail/solver_ref.hpp>

// From the relations that the reference algorithms return to a verdict.

namespace cpa::detail {

template <Scalar Number>
bool reference_equivalent(const DisjointUnion<Number>& both, const Options& options,
                          SolverRef<Number> solver) {
  return sets_related(both.left_initial, both.right_initial,
                      reference::quotient(both.automaton, options, solver));
}

template <Scalar Number>
bool reference_cheaper(const DisjointUnion<Number>& both, const Options& options,
                       SolverRef<Number> solver) {
  const reference::CostRelation found = reference::minor_cost(both, options, solver);
  if (is_weak_minor(options)) {
    std::vector<bool> has_partner(both.automaton.state_count());
    for (const auto& pair : found.cheaper) has_partner[pair.first] = true;
    for (StateId s2 = both.first_right; s2 < has_partner.size(); ++s2) {
      if (!has_partner[s2]) return false;
    }
  }
  const auto cheaper = [&](const auto& right, const auto& left) {
    return lifts(right, left, found.cheaper);
  };
  return sets_related(both.left_initial, both.right_initial, found.bisimilarity) &&
         each_has_partner(both.right_initial, both.left_initial, found.bisimilarity, cheaper);
}

template <Scalar Number>
bool reference_related(const DisjointUnion<Number>& both, Options options,
                       const Context<Number>& context) {
  context.monitor.begin("reference");
  if (both.automaton.structures().empty()) options.costs = Costs::ignore;
  if (is_equivalence(options.costs)) return reference_equivalent(both, options, context.solver);
  if (!is_weak_minor(options)) return reference_cheaper(both, options, context.solver);

  Options preserving = options;
  preserving.costs = Costs::preserve;
  for (const std::string& structure : both.automaton.structures()) {
    DisjointUnion<Number> alone = both;
    alone.automaton = keep_structures(std::move(alone.automaton), {structure});
    if (!reference_cheaper(alone, options, context.solver) &&
        !reference_equivalent(alone, preserving, context.solver)) {
      return false;
    }
  }
  return true;
}

}  // namespace cpa::detail
