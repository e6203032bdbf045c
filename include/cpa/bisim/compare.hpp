#pragma once

#include <concepts>

#include <cpa/bisim/options.hpp>
#include <cpa/lp/default_solver.hpp>
#include <cpa/model/automaton.hpp>

// Merely parsing the engines would double the compile time of a program that links them.
#ifndef CPA_PRECOMPILED
#include <cpa/bisim/detail/decide.hpp>
#endif

namespace cpa {

struct Comparison {
  bool related = false;
  Statistics statistics{};
};

namespace detail {

template <Scalar Number>
bool decide(const Automaton<Number>& left, const Automaton<Number>& right, const Options& options,
            const Context<Number>& context);

}  // namespace detail

/// Decides a relation. For the directed ones, `left` is claimed to be the
/// cheaper; `amortised` is decided at factor 1 and credit 0. Throws `InvalidArgument` if costs
/// count and do not pair up, or if one is negative and the relation is not `preserve` with a strong
/// step.
template <Scalar Number, class Solver = DefaultSolver>
Comparison compare(const Automaton<Number>& left, const Automaton<Number>& right,
                   const Options& options = {}, const Solver& solver = {}) {
#ifdef CPA_PRECOMPILED
  static_assert(
      std::same_as<Number, Rational> || std::same_as<Number, double> ||
          requires(detail::Context<Number> context) { engines_are_included(context); },
      "cpa::precompiled has only Rational and double: include <cpa/cpa.hpp> for another type");
#endif
  detail::Monitor monitor(options, options.threads);
  const bool related = detail::decide<Number>(left, right, options, {solver, monitor});
  return {related, monitor.finish()};
}

}  // namespace cpa
