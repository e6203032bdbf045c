#pragma once

#include <concepts>
#include <vector>

#include <cpa/lp/problem.hpp>

namespace cpa::lp {

enum class Status {
  optimal,
  infeasible,
  unbounded,
  failed,  ///< The solver does not know. Callers throw `SolverError`.
};

/// The basic variables: some columns, and the slacks of some rows.
struct Basis {
  std::vector<ColumnId> columns;
  std::vector<RowId> rows;
};

template <Scalar Number = Rational>
struct Solution {
  Status status = Status::failed;
  /// If optimal: the least cost, and a point that attains it, by column.
  Number objective{};
  std::vector<Number> values{};
  /// By row, ≤ 0 on `at_most` rows and ≥ 0 on `at_least` rows. If optimal: y with yA ≤ cost and
  /// y · bound = objective. If infeasible, and the solver is exact: y with yA ≤ 0 and y · bound >
  /// 0.
  std::vector<Number> duals{};
  /// Where the solver ended, whatever the status. It may be empty.
  Basis basis{};
  /// Whether `Certified` had to go on from its inner solver's basis.
  bool repaired = false;
};

}  // namespace cpa::lp

namespace cpa {

/// A solver policy. The algorithms copy nothing from it and call it from one thread.
template <class Policy, class Number>
concept SolverFor = requires(const Policy& policy, const lp::Problem<Number>& problem) {
  { policy.solve(problem) } -> std::same_as<lp::Solution<Number>>;
};

}  // namespace cpa
