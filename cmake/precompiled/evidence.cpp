#include <cpa/evidence/certify.hpp>
#include <cpa/evidence/explain.hpp>

namespace cpa::detail {

template Certificate prove(const Automaton<>&, const Automaton<>&, const Options&,
                           const Context<Rational>&, const Allowance<>&);
template Certificate prove_quotient(const Automaton<>&, const Automaton<>&, const Options&,
                                    const Context<Rational>&);
template Diagnosis find_reason(const Automaton<>&, const Automaton<>&, const Options&,
                               Monitor::Seconds, const Context<Rational>&);

}  // namespace cpa::detail
