#include "engines.hpp"

template bool cpa::detail::decide(const Automaton<>&, const Automaton<>&, const Options&,
                                  const Context<Rational>&);
template cpa::Minimization<> cpa::detail::reduce(const Automaton<>&, const Options&,
                                                 const Context<Rational>&);
