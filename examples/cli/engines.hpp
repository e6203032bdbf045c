#pragma once

// The engines, compiled once for all commands, in engines.cpp.

#include <cpa/bisim/compare.hpp>
#include <cpa/bisim/minimize.hpp>

extern template bool cpa::detail::decide(const Automaton<>&, const Automaton<>&, const Options&,
                                         const Context<Rational>&);
extern template cpa::Minimization<> cpa::detail::reduce(const Automaton<>&, const Options&,
                                                        const Context<Rational>&);
