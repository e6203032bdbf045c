#pragma once

#include <string>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/cost_condition.hpp>
#include <cpa/evidence/certificate.hpp>
#include <cpa/evidence/detail/checker/verdict.hpp>
#include <cpa/model/disjoint_union.hpp>

namespace cpa {

struct Validity {
  bool valid = false;
  std::string reason{};  ///< what is wrong, if it is not valid
  bool minimal = false;  ///< whether it also proves that no two states of `right` are related
  /// For `amortised`, the numbers that it proves. There are none if behaviour differs.
  std::vector<Excess<>> excesses{};
};

/// Verifies that the certificate proves its verdict about these two models, with exact arithmetic
/// and graph search alone. Throws `InvalidArgument` where `compare` would.
inline Validity check(const Certificate& certificate, const Automaton<>& left,
                      const Automaton<>& right, const Control& control = {}) {
  const bool with_costs = certificate.costs != Costs::ignore;
  detail::require_costs_for(left, certificate.step, certificate.costs);
  detail::require_costs_for(right, certificate.step, certificate.costs);
  detail::Monitor monitor(control);
  monitor.begin("checking");
  Validity validity{.valid = true, .minimal = certificate.minimal.has_value()};
  const DisjointUnion<> both = disjoint_union(left, right, with_costs);
  try {
    detail::checker::Verdict verdict(certificate, both, monitor);
    verdict.check();
    validity.excesses = std::move(verdict.excesses);
  } catch (const detail::checker::Rejected& rejection) {
    validity = {false, rejection.what()};
  }
  monitor.finish();
  return validity;
}

}  // namespace cpa
