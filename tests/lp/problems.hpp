#pragma once

#include <vector>

#include <cpa/lp/default_solver.hpp>

namespace cpa::test {

using lp::Sense;
using lp::Status;

struct DenseRow {
  std::vector<Rational> coefficients;
  Sense sense;
  Rational bound;
};

inline lp::Problem<> dense(const std::vector<Rational>& costs, const std::vector<DenseRow>& rows) {
  lp::Problem<> problem;
  for (const Rational& cost : costs) problem.add_column(cost);
  for (const auto& row : rows) {
    const lp::RowId id = problem.add_row(row.sense, row.bound);
    for (lp::ColumnId j = 0; j < costs.size(); ++j) problem.add(id, j, row.coefficients[j]);
  }
  return problem;
}

template <class Inner>
struct AlwaysAsking : Certified<Inner> {
  AlwaysAsking() { this->min_inner_rows = 0; }
};

}  // namespace cpa::test
