#pragma once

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
                                    Costs costs) {
  if (costs != Costs::ignore) {
    require_nonnegative_costs(left);
    require_nonnegative_costs(right);
  }
  return disjoint_union(left, right, costs != Costs::ignore);
}

template <Scalar Number>
bool decide(const Automaton<Number>& left, const Automaton<Number>& right, const Options& options,
            const Context<Number>& context) {
  context.monitor.begin("preparation");
  const DisjointUnion<Number> both = checked_union(left, right, options.costs);
  return options.engine == Engine::fast ? fast_related(both, options, context)
                                        : reference_related(both, options, context);
}

}  // namespace detail

/// Decides one of the thirteen relations. For the directed ones, `left` is claimed to be the
/// cheaper. Throws `InvalidArgument` if costs count and are negative or do not pair up.
template <Scalar Number, SolverFor<Number> Solver = DefaultSolver>
Comparison compare(const Automaton<Number>& left, const Automaton<Number>& right,
                   const Options& options = {}, const Solver& solver = {}) {
  detail::Monitor monitor(options, options.threads);
  const bool related = detail::decide<Number>(left, right, options, {solver, monitor});
  return {related, monitor.finish()};
}

}  // namespace cpa
