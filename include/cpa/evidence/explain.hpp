#pragma once

#include <chrono>
#include <concepts>
#include <optional>

#include <cpa/bisim/compare.hpp>
#include <cpa/bisim/detail/decide.hpp>
#include <cpa/evidence/detail/explain/explainer.hpp>
#include <cpa/evidence/explanation.hpp>

namespace cpa {
namespace detail {

template <Scalar Number>
Diagnosis find_reason(const Automaton<Number>& left, const Automaton<Number>& right,
                      const Options& options, Monitor::Seconds patience,
                      const Context<Number>& context) {
  const DisjointUnion<Number> both = checked_union(left, right, options);
  return Explainer<Number>(left, right, both, options, patience, context).run();
}

}  // namespace detail

/// Searches for the reason why two models are not related, and says how the search ended. It gives
/// up only if deciding the relation takes longer than about `patience`. The solver must be exact.
template <std::same_as<Rational> Number, class Solver = DefaultSolver>
Diagnosis diagnose(const Automaton<Number>& left, const Automaton<Number>& right,
                   const Options& options = {},
                   std::chrono::duration<double> patience = std::chrono::seconds(2),
                   const Solver& solver = {}) {
  detail::Monitor monitor(options, options.threads, patience);
  Diagnosis result = detail::find_reason<Number>(left, right, options, patience, {solver, monitor});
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
                                              const Options&, detail::Monitor::Seconds,
                                              const detail::Context<Rational>&);
#endif

}  // namespace cpa
