#pragma once

#include <vector>

#include <cpa/transition/detail/sparse_solve.hpp>

// Eigen's sparse LU is slow to compile, so the tests and examples share these instances.

extern template std::vector<cpa::Rational> cpa::detail::sparse_solve(
    const std::vector<cpa::detail::MatrixEntry<cpa::Rational>>&, std::vector<cpa::Rational>);
extern template std::vector<double> cpa::detail::sparse_solve(
    const std::vector<cpa::detail::MatrixEntry<double>>&, std::vector<double>);
