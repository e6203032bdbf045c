#pragma once

#include <optional>
#include <string>
#include <vector>

#include <cpa/evidence/certify.hpp>
#include <cpa/evidence/check.hpp>

#include "support/sketch.hpp"

namespace cpa::test {

using namespace detail::proof;

/// `certify`, or `certify_quotient`, with one shortcut forced. It then comes before the sweeps.
inline Certificate certify_forcing(detail::Shortcut shortcut, const Automaton<>& left,
                                   const Automaton<>& right, const Options& options,
                                   bool as_quotient = false) {
  detail::Monitor monitor;
  monitor.shortcuts.set(shortcut, detail::Shortcuts::Mode::forced);
  const DefaultSolver solver;
  const detail::Context<Rational> context(solver, monitor);
  return as_quotient ? detail::prove_quotient(left, right, options, context)
                     : detail::prove(left, right, options, context);
}

inline detail::Shortcut any_shortcut(Random& random) {
  return static_cast<detail::Shortcut>(random.below(detail::Shortcuts::count));
}

/// The same behaviour at other costs.
inline Sketch repriced(Sketch sketch, Random& random) {
  for (Sketch::Transition& transition : sketch.transitions) {
    for (Rational& cost : transition.costs) {
      if (random.one_in(3)) cost = random.between(0, 4);
    }
  }
  return sketch;
}

inline Allowance<> any_allowance(Random& random) {
  using Choices = std::vector<std::optional<Rational>>;
  return {random.pick(Choices{0, 2, std::nullopt}),
          random.pick(Choices{1, Rational(3, 2), std::nullopt})};
}

inline std::string objection(const Certificate& certificate, const Automaton<>& left,
                             const Automaton<>& right) {
  const Validity validity = check(certificate, left, right);
  return validity.valid ? "none" : validity.reason;
}

}  // namespace cpa::test
