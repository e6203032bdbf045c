#include "support/eigen/instances.hpp"

template std::vector<cpa::Rational> cpa::detail::sparse_solve(
    const std::vector<cpa::detail::MatrixEntry<cpa::Rational>>&, std::vector<cpa::Rational>);
template std::vector<double> cpa::detail::sparse_solve(
    const std::vector<cpa::detail::MatrixEntry<double>>&, std::vector<double>);
