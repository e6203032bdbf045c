#pragma once

#include <random>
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

/// A packing problem with five entries in each column. At a size of thousands it takes any solver
/// many seconds.
inline lp::Problem<> packing(lp::RowId size) {
  std::minstd_rand random(size);
  const auto some = [&] { return Rational(static_cast<int>(random() % 97) + 1); };
  lp::Problem<> problem;
  for (lp::RowId row = 0; row < size; ++row) problem.add_row(Sense::at_most, some() + 100);
  for (lp::RowId i = 0; i < 2 * size; ++i) {
    const lp::ColumnId column = problem.add_column(-some() - 1000);
    for (lp::RowId band = 0; band < 5; ++band) {
      problem.add(band + 5 * static_cast<lp::RowId>(random() % (size / 5)), column, some() + 100);
    }
  }
  return problem;
}

template <class Inner>
struct AlwaysAsking : Certified<Inner> {
  AlwaysAsking() { this->min_inner_rows = 0; }
};

}  // namespace cpa::test
