#pragma once

#include <concepts>

#include <cpa/bisim/compare.hpp>
#include <cpa/evidence/certificate.hpp>
#include <cpa/evidence/detail/certify/certifier.hpp>

namespace cpa {
namespace detail {

template <Scalar Number>
Certificate prove(const Automaton<Number>& left, const Automaton<Number>& right,
                  const Options& options, const Context<Number>& context) {
  require_evidence_for(options.step, options.costs);
  context.monitor.begin("preparation");
  return Certifier<Number>(checked_union(left, right, options), options, context).run();
}

}  // namespace detail

/// Decides the relation as `compare` does, and proves the verdict. It always uses the fast engine,
/// and the solver must be exact. To certify a quotient, certify that it is related to its model.
template <std::same_as<Rational> Number, class Solver = DefaultSolver>
Certificate certify(const Automaton<Number>& left, const Automaton<Number>& right,
                    const Options& options = {}, const Solver& solver = {}) {
  detail::Monitor monitor(options, options.threads);
  return detail::prove<Number>(left, right, options, {solver, monitor});
}

#ifdef CPA_PRECOMPILED
extern template Certificate detail::prove(const Automaton<>&, const Automaton<>&, const Options&,
                                          const detail::Context<Rational>&);
#endif

}  // namespace cpa
