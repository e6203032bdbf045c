#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/lp/solver.hpp>
#include <cpa/number/detail/nearby_fraction.hpp>

// A solver's tolerance is absolute, so it takes a rare event for none. An LP in an inexact type is
// therefore solved in fractions, and the tolerance has one place: each row's bound may be missed by
// that share of itself. A bound of 0, as for conserving flow, is met exactly.

namespace cpa::detail {

using SolveExactly = std::function<lp::Solution<>(const lp::Problem<>&)>;

/// Whether a Farkas ray holds even if each bound moves by a share of itself.
inline bool refutes_nearby(const lp::Problem<>& problem, const std::vector<Rational>& ray,
                           const Rational& share) {
  Rational margin;
  for (std::size_t row = 0; row < ray.size(); ++row) {
    const Rational term = ray[row] * problem.rows()[row].bound;
    margin += term - share * abs(term);
  }
  return margin > 0;
}

/// Moves the bounds as little as makes the problem feasible, if none need move by more than a share
/// of itself. Any further slack would admit flow that the true numbers do not.
inline std::optional<lp::Problem<>> nearest_feasible(const lp::Problem<>& problem,
                                                     const Rational& share,
                                                     const SolveExactly& solve) {
  lp::Problem<> misses = problem;
  for (lp::ColumnId column = 0; column < problem.columns().size(); ++column) {
    misses.set_cost(column, 0);
  }
  for (lp::RowId row = 0; row < problem.rows().size(); ++row) {
    const Rational& bound = problem.rows()[row].bound;
    if (bound == 0) continue;
    misses.add(row, misses.add_column(1), bound);
    misses.add(row, misses.add_column(1), -bound);
  }
  const lp::Solution<> least = solve(misses);
  if (least.status != lp::Status::optimal) return std::nullopt;

  lp::Problem<> moved;
  std::size_t column = problem.columns().size();
  for (const auto& [sense, bound] : problem.rows()) {
    const Rational miss = bound == 0 ? 0 : least.values[column] - least.values[column + 1];
    if (abs(miss) > share) return std::nullopt;
    if (bound != 0) column += 2;
    moved.add_row(sense, bound - miss * bound);
  }
  copy_columns(problem, moved, std::identity());
  return moved;
}

/// The exact problem that stands for an inexact one, and its solution.
struct NearbyProblem {
  template <Scalar Number>
  NearbyProblem(const lp::Problem<Number>& rounded, const SolveExactly& solve)
      : problem(converted<Rational>(rounded, NearbyFractions<Number>())), solution(solve(problem)) {
    const Rational share = Rational::from_double(ScalarTraits<Number>::tolerance);
    if (solution.status != lp::Status::infeasible || refutes_nearby(problem, solution.duals, share))
      return;
    if (auto moved = nearest_feasible(problem, share, solve)) {
      problem = std::move(*moved);
      solution = solve(problem);
    }
  }

  template <Scalar Number>
  [[nodiscard]] lp::Solution<Number> rounded_solution() const {
    return {solution.status,
            rounded_keeping_sign<Number>(solution.objective),
            rounded_keeping_signs<Number>(solution.values),
            rounded_keeping_signs<Number>(solution.duals),
            solution.basis,
            solution.repaired};
  }

  lp::Problem<> problem;
  lp::Solution<> solution;
};

}  // namespace cpa::detail
