#pragma once

#include <cpa/bisim/detail/amortised/claim.hpp>
#include <cpa/bisim/detail/fast_engine.hpp>
#include <cpa/bisim/detail/reference_engine.hpp>
#include <cpa/bisim/options.hpp>
#include <cpa/lp/default_solver.hpp>

namespace cpa {

struct Comparison {
  bool related = false;
  Statistics statistics{};
};

namespace detail {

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
extern template bool decide(const Automaton<>&, const Automaton<>&, const Options&,
                            const Context<Rational>&);
extern template bool decide(const Automaton<double>&, const Automaton<double>&, const Options&,
                            const Context<double>&);
#endif

}  // namespace detail

/// Decides a relation. For the directed ones, `left` is claimed to be the
/// cheaper; `amortised` is decided at factor 1 and credit 0. Throws `InvalidArgument` if costs
/// count and do not pair up, or if one is negative and the relation is not `preserve` with a strong
/// step.
template <Scalar Number, class Solver = DefaultSolver>
Comparison compare(const Automaton<Number>& left, const Automaton<Number>& right,
                   const Options& options = {}, const Solver& solver = {}) {
  detail::Monitor monitor(options, options.threads);
  const bool related = detail::decide<Number>(left, right, options, {solver, monitor});
  return {related, monitor.finish()};
}

}  // namespace cpa
