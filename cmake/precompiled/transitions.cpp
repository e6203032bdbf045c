#include <cpa/transition/queries.hpp>

namespace cpa::detail {

template class Simplex<Rational>;
template lp::Solution<> solve_monitored(const DefaultSolver&, const lp::Problem<>&, Monitor&);
template class QuerySolver<Rational, TransitionQuery<Rational>>;

}  // namespace cpa::detail
