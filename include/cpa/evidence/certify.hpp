#pragma once

#include <concepts>

#include <cpa/bisim/compare.hpp>
#include <cpa/evidence/certificate.hpp>
#include <cpa/evidence/detail/certifier.hpp>

namespace cpa {

/// Decides the relation as `compare` does, and proves the verdict. It always uses the fast engine
/// and the default solver. To certify a quotient, certify that it is related to its model.
template <std::same_as<Rational> Number>
Certificate certify(const Automaton<Number>& left, const Automaton<Number>& right,
                    const Options& options = {}) {
  detail::Monitor monitor(options, options.threads);
  monitor.begin("preparation");
  const DefaultSolver solver;
  const DisjointUnion<Number> both = detail::checked_union(left, right, options.costs);
  return detail::Certifier<Number>(both, options, {solver, monitor}).run();
}

}  // namespace cpa
