#include <cpa/bisim/detail/decide.hpp>
#include <cpa/bisim/minimize.hpp>
#include <cpa/transition/queries.hpp>

namespace cpa::detail {

template bool decide(const Automaton<double>&, const Automaton<double>&, const Options&,
                     const Context<double>&);
template Minimization<double> reduce(const Automaton<double>&, const Options&,
                                     const Context<double>&);
template class Simplex<double>;
template class QuerySolver<double, TransitionQuery<double>>;

}  // namespace cpa::detail
