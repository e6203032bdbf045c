#pragma once

#include <string>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/cost_condition.hpp>
#include <cpa/evidence/certificate.hpp>
#include <cpa/evidence/detail/checker/verdict.hpp>
#include <cpa/model/disjoint_union.hpp>
#include <cpa/model/view.hpp>

namespace cpa {

struct Validity {
  bool valid = false;
  std::string reason{};  ///< what is wrong, if it is not valid
  bool minimal = false;  ///< whether it also proves that no two states of `right` are related
  /// For `amortised`, the numbers that it proves. There are none if behaviour differs.
  std::vector<Excess<>> excesses{};
};

namespace detail {

inline Validity validity_of(const Certificate& certificate, const DisjointUnion<>& both,
                            Monitor& monitor) {
  try {
    checker::Verdict verdict(certificate, both, monitor);
    verdict.check();
    return {true, "", certificate.minimal.has_value(), std::move(verdict.excesses)};
  } catch (const checker::Rejected& rejection) {
    return {false, rejection.what()};
  }
}

}  // namespace detail

/// Verifies that the certificate proves its verdict about these two models, with exact arithmetic
/// and graph search alone. Throws `InvalidArgument` where `compare` would.
inline Validity check(const Certificate& certificate, const Automaton<>& left,
                      const Automaton<>& right, const Control& control = {}) {
  const bool with_costs = certificate.costs != Costs::ignore;
  detail::require_costs_for(left, certificate.step, certificate.costs);
  detail::require_costs_for(right, certificate.step, certificate.costs);
  detail::Monitor monitor(control);
  monitor.begin("checking");
  DisjointUnion<> both = disjoint_union(left, right, with_costs);
  Validity validity = detail::validity_of(certificate, both, monitor);
  // A certificate knows cost structures by position, and no verdict depends on their order. Up to
  // release 1.1.0, those of PRISM's DRN files were read in reverse.
  if (const auto& names = both.automaton.structures(); !validity.valid && names.size() > 1) {
    const std::vector<std::string> reversed(names.rbegin(), names.rend());
    both.automaton = keep_structures(std::move(both.automaton), reversed);
    Validity again = detail::validity_of(certificate, both, monitor);
    if (again.valid) validity = std::move(again);
  }
  monitor.finish();
  return validity;
}

}  // namespace cpa
