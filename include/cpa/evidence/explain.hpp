#pragma once

#include <chrono>
#include <concepts>
#include <optional>

#include <cpa/bisim/compare.hpp>
#include <cpa/evidence/detail/explain/explainer.hpp>
#include <cpa/evidence/explanation.hpp>

namespace cpa {
namespace detail {

template <Scalar Number>
Diagnosis find_reason(const Automaton<Number>& left, const Automaton<Number>& right,
                      const Options& options, const Context<Number>& context) {
  require_evidence_for(options.step, options.costs);
  const DisjointUnion<Number> both = checked_union(left, right, options);
  return Explainer<Number>(both, Wording(left, right, both), options, context).run();
}

}  // namespace detail

/// Searches for the reason why two models are not related, and says how the search ended. There
/// are at most two searches, and each gives up after about `patience`. The solver must be exact.
template <std::same_as<Rational> Number, class Solver = DefaultSolver>
Diagnosis diagnose(const Automaton<Number>& left, const Automaton<Number>& right,
                   const Options& options = {},
                   std::chrono::duration<double> patience = std::chrono::seconds(2),
                   const Solver& solver = {}) {
  detail::Monitor monitor(options, options.threads, patience);
  Diagnosis result = detail::find_reason<Number>(left, right, options, {solver, monitor});
  result.statistics = monitor.finish();
  return result;
}

/// The explanation of `diagnose` alone: nothing if the models are related or the search gave up.
template <std::same_as<Rational> Number>
std::optional<Explanation> explain(
    const Automaton<Number>& left, const Automaton<Number>& right, const Options& options = {},
    std::chrono::duration<double> patience = std::chrono::seconds(2)) {
  return diagnose(left, right, options, patience).explanation;
}

#ifdef CPA_PRECOMPILED
extern template Diagnosis detail::find_reason(const Automaton<>&, const Automaton<>&,
                                              const Options&, const detail::Context<Rational>&);
#endif

}  // namespace cpa
