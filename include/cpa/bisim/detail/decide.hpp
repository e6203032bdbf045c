#pragma once

#include <cpa/bisim/detail/amortised/claim.hpp>
#include <cpa/bisim/detail/amortised/exact_pair.hpp>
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
            const Context<Number>& context);

inline Options under(Options options, Costs costs) {
  options.costs = costs;
  return options;
}

/// For inexact models whose `ExactPair` differs even with costs ignored. That is a no only if they
/// do too.
template <Scalar Number>
void require_behaviour_differs(const Automaton<Number>& left, const Automaton<Number>& right,
                               const Options& options, const Context<Number>& context) {
  if (!decide(left, right, under(options, Costs::ignore), context)) return;
  throw InvalidArgument(
      "amortised needs exact probabilities, and these models behave alike only within the "
      "tolerance of their number type; use cpa::Rational");
}

/// `amortised` for an inexact type. `stepwise` implies it, and can allow for rounded probabilities.
template <Scalar Number>
bool nearly_needs_no_credit(const Automaton<Number>& left, const Automaton<Number>& right,
                            const Options& options, const Context<Number>& context) {
  const ExactPair<Number> exact(left, right, context, ExactPair<Number>::leeway());
  if (decide(exact.left, exact.right, options, exact.context) ||
      decide(left, right, under(options, Costs::stepwise), context)) {
    return true;
  }
  if (!decide(exact.left, exact.right, under(options, Costs::ignore), exact.context)) {
    require_behaviour_differs(left, right, options, context);
  }
  return false;
}

template <Scalar Number>
bool decide(const Automaton<Number>& left, const Automaton<Number>& right, const Options& options,
            const Context<Number>& context) {
  context.monitor.begin("preparation");
  const DisjointUnion<Number> both = checked_union(left, right, options);
  if (options.costs == Costs::amortised && !both.automaton.structures().empty()) {
    if constexpr (is_exact<Number>) {
      return needs_no_credit(both, options, context);
    } else {
      return nearly_needs_no_credit(left, right, options, context);
    }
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
