#pragma once

// `compare` and `minimize`, with the engines compiled once for all tests, in engines.cpp.

#include <string>
#include <vector>

#include <cpa/bisim/compare.hpp>
#include <cpa/bisim/minimize.hpp>

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are keywords and types
#define CPA_ENGINE_INSTANCES(kind, Number)                                                     \
  kind bool cpa::detail::decide(const Automaton<Number>&, const Automaton<Number>&,            \
                                const Options&, const Context<Number>&);                       \
  kind cpa::Minimization<Number> cpa::detail::reduce(const Automaton<Number>&, const Options&, \
                                                     const Context<Number>&);                  \
  kind class cpa::detail::Simplex<Number>

// NOLINTEND(bugprone-macro-parentheses)

CPA_ENGINE_INSTANCES(extern template, cpa::Rational);
CPA_ENGINE_INSTANCES(extern template, double);

namespace cpa::test {

/// The nine equivalences, or all thirteen relations.
std::vector<Options> equivalences();
std::vector<Options> relations();

/// Such as "weak/preserve".
std::string name_of(const Options& options);
Options relation_named(const std::string& name);

}  // namespace cpa::test
