#pragma once

#include <string>

#include <cpa/evidence/certify.hpp>
#include <cpa/evidence/check.hpp>

namespace cpa::test {

using namespace detail::proof;

inline std::string objection(const Certificate& certificate, const Automaton<>& left,
                             const Automaton<>& right) {
  const Validity validity = check(certificate, left, right);
  return validity.valid ? "none" : validity.reason;
}

}  // namespace cpa::test
