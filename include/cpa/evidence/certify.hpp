#pragma once

#include <concepts>

#include <cpa/bisim/compare.hpp>
#include <cpa/bisim/detail/decide.hpp>
#include <cpa/evidence/certificate.hpp>
#include <cpa/evidence/detail/certify/branching_prover.hpp>
#include <cpa/evidence/detail/certify/certifier.hpp>

namespace cpa {
namespace detail {

template <Scalar Number>
Certificate prove(const Automaton<Number>& left, const Automaton<Number>& right,
                  const Options& options, const Context<Number>& context,
                  const Allowance<Number>& allowance = {}) {
  require_allowance(allowance);
  context.monitor.begin("preparation");
  const DisjointUnion<Number> both = checked_union(left, right, options);
  if (options.step == Step::branching) return prove_branching(both, options.costs, false, context);
  return Certifier<Number>(both, options, context).run(allowance);
}

template <Scalar Number>
Certificate prove_quotient(const Automaton<Number>& model, const Automaton<Number>& quotient,
                           const Options& options, const Context<Number>& context) {
  require_equivalence(options);
  context.monitor.begin("preparation");
  const DisjointUnion<Number> both = checked_union(model, quotient, options);
  if (options.step == Step::branching) return prove_branching(both, options.costs, true, context);
  Certifier<Number> certifier(both, options, context);
  Certificate certificate = certifier.run();
  if (certificate.related) certificate.minimal = certifier.minimality(both);
  return certificate;
}

}  // namespace detail

/// Decides the relation as `compare` does, and proves the verdict. It always uses the fast engine,
/// and the solver must be exact.
template <std::same_as<Rational> Number, class Solver = DefaultSolver>
Certificate certify(const Automaton<Number>& left, const Automaton<Number>& right,
                    const Options& options = {}, const Solver& solver = {}) {
  detail::Monitor monitor(options, options.threads);
  return detail::prove<Number>(left, right, options, {solver, monitor});
}

/// Finds the numbers that `compare_amortised` finds, and proves each from both sides.
template <std::same_as<Rational> Number, class Solver = DefaultSolver>
Certificate certify_amortised(const Automaton<Number>& left, const Automaton<Number>& right,
                              const Allowance<Number>& allowance, Options options = {},
                              const Solver& solver = {}) {
  options.costs = Costs::amortised;
  detail::Monitor monitor(options, options.threads);
  return detail::prove<Number>(left, right, options, {solver, monitor}, allowance);
}

/// `certify` for an equivalence. If the two are related and no two reachable states of `quotient`
/// are, it proves that too, and `check` then says `minimal`.
template <std::same_as<Rational> Number, class Solver = DefaultSolver>
Certificate certify_quotient(const Automaton<Number>& model, const Automaton<Number>& quotient,
                             const Options& options = {}, const Solver& solver = {}) {
  detail::Monitor monitor(options, options.threads);
  return detail::prove_quotient<Number>(model, quotient, options, {solver, monitor});
}

#ifdef CPA_PRECOMPILED
extern template Certificate detail::prove_quotient(const Automaton<>&, const Automaton<>&,
                                                   const Options&,
                                                   const detail::Context<Rational>&);
extern template Certificate detail::prove(const Automaton<>&, const Automaton<>&, const Options&,
                                          const detail::Context<Rational>&, const Allowance<>&);
#endif

}  // namespace cpa
