#pragma once

#include <concepts>
#include <utility>
#include <vector>

#include <cpa/number/detail/sparse_lu.hpp>
#include <cpa/support/monitor.hpp>

// The only header that includes Eigen.

namespace cpa::detail {

/// The x with A x = `right`, for the rows of a regular A, by Eigen's supernodal LU.
template <std::floating_point Float>
std::vector<Float> solve_with_eigen(std::vector<SparseVector<Float>> rows, std::vector<Float> right,
                                    Monitor& monitor);

}  // namespace cpa::detail

#ifndef CPA_PRECOMPILED

#include <Eigen/SparseLU>

template <std::floating_point Float>
std::vector<Float> cpa::detail::solve_with_eigen(std::vector<SparseVector<Float>> rows,
                                                 std::vector<Float> right, Monitor& monitor) {
  const auto size = static_cast<int>(right.size());
  std::vector<Eigen::Triplet<Float>> triplets;
  for (Index row = 0; row < rows.size(); ++row) {
    for (const auto& [column, value] : std::exchange(rows[row], {})) {
      triplets.emplace_back(static_cast<int>(row), static_cast<int>(column), value);
    }
  }
  Eigen::SparseMatrix<Float> matrix(size, size);
  matrix.setFromTriplets(triplets.begin(), triplets.end());
  monitor.tick();
  const Eigen::SparseLU<Eigen::SparseMatrix<Float>> factors(matrix);
  if (factors.info() != Eigen::Success) {
    throw SolverError("a scheduler's linear system is singular in this number type");
  }
  using Vector = Eigen::Matrix<Float, Eigen::Dynamic, 1>;
  const Vector solution = factors.solve(Eigen::Map<const Vector>(right.data(), size));
  return {solution.begin(), solution.end()};
}

#endif
