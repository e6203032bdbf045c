#include <cpa/bisim/amortised.hpp>
#include <cpa/bisim/detail/decide.hpp>
#include <cpa/bisim/minimize.hpp>

namespace cpa::detail {

template bool decide(const Automaton<Rational>&, const Automaton<Rational>&, const Options&,
                     const Context<Rational>&);
template AmortisedComparison<Rational> amortise(const Automaton<Rational>&,
                                                const Automaton<Rational>&,
                                                const Allowance<Rational>&, Options,
                                                const Context<Rational>&);
template Minimization<Rational> reduce(const Automaton<Rational>&, const Options&,
                                       const Context<Rational>&);
template Bisimilarity bisimilarity(Observed<Rational>, Step, Costs, const Context<Rational>&);

}  // namespace cpa::detail
