#pragma once

// The evidence layer, with its searches compiled once for these tests, in instances_test.cpp.

#include <cpa/evidence/certify.hpp>
#include <cpa/evidence/check.hpp>
#include <cpa/evidence/explain.hpp>

#include "support/engines.hpp"

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a keyword
#define CPA_EVIDENCE_INSTANCES(kind)                                                          \
  kind cpa::Certificate cpa::certify(const Automaton<>&, const Automaton<>&, const Options&); \
  kind std::optional<cpa::Explanation> cpa::explain(const Automaton<>&, const Automaton<>&,   \
                                                    const Options&, std::chrono::duration<double>)
// NOLINTEND(bugprone-macro-parentheses)

CPA_EVIDENCE_INSTANCES(extern template);
