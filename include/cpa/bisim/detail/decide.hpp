#pragma once

#include <cpa/bisim/detail/amortised/claim.hpp>
#include <cpa/bisim/detail/fast_engine.hpp>
#include <cpa/bisim/detail/reference_engine.hpp>
#include <cpa/bisim/options.hpp>

// From two models to the engine that decides their relation.

namespace cpa::detail {

template <Scalar Number>
DisjointUnion<Number> checked_union(const Automaton<Number>& left, const Automaton<Number>& right,
                                    const Options& options) {
  require_costs_for(left, options.step, options.costs);
  require_costs_for(right, options.step, options.costs);
  return disjoint_union(left, right, options.costs != Costs::ignore);
}

template <Scalar Number>
bool decide(const Automaton<Number>& left, const Automaton<Number>& right, const Options& options,
            const Context<Number>& context) {
  context.monitor.begin("preparation");
  const DisjointUnion<Number> both = checked_union(left, right, options);
  if (options.costs == Costs::amortised && !both.automaton.structures().empty()) {
    return needs_no_credit(both, options, context);
  }
  return options.engine == Engine::fast ? fast_related(both, options, context)
                                        : reference_related(both, options, context);
}

#ifdef CPA_PRECOMPILED
/// Only shows `compare` that this header is there.
template <Scalar Number>
void engines_are_included(const Context<Number>&);

extern template bool decide(const Automaton<>&, const Automaton<>&, const Options&,
                            const Context<Rational>&);
extern template bool decide(const Automaton<double>&, const Automaton<double>&, const Options&,
                            const Context<double>&);
#endif

}  // namespace cpa::detail
