#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include <cpa/error.hpp>
#include <cpa/number/scalar.hpp>

namespace cpa::lp {

using RowId = std::uint32_t;
using ColumnId = std::uint32_t;

enum class Sense { equal, at_most, at_least };

/// Minimise cost · x over x ≥ 0, subject to one constraint for each row. Stored by column.
template <Scalar Number = Rational>
class Problem {
 public:
  struct Row {
    Sense sense;
    Number bound;
  };
  struct Entry {
    RowId row;
    Number coefficient;
  };
  struct Column {
    Number cost;
    std::vector<Entry> entries;  // at most one for each row, and none is 0
  };

  RowId add_row(Sense sense, Number bound) {
    rows_.push_back({sense, std::move(bound)});
    return static_cast<RowId>(rows_.size() - 1);
  }
  ColumnId add_column(Number cost = Number(0)) {
    columns_.push_back({std::move(cost), {}});
    return static_cast<ColumnId>(columns_.size() - 1);
  }

  /// Adds to a coefficient, which is 0 at first.
  void add(RowId row, ColumnId column, Number coefficient) {
    if (row >= rows_.size()) throw InvalidArgument("the linear program has no such row");
    auto& entries = at(column).entries;
    auto entry = entries.end();
    while (entry != entries.begin() && (entry - 1)->row >= row) --entry;
    if (entry == entries.end() || entry->row != row) {
      entry = entries.insert(entry, {row, std::move(coefficient)});
    } else {
      entry->coefficient += coefficient;
    }
    if (entry->coefficient == Number(0)) entries.erase(entry);
  }
  void set_cost(ColumnId column, Number cost) { at(column).cost = std::move(cost); }

  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
  [[nodiscard]] const std::vector<Column>& columns() const { return columns_; }

 private:
  Column& at(ColumnId column) {
    if (column >= columns_.size()) throw InvalidArgument("the linear program has no such column");
    return columns_[column];
  }

  std::vector<Row> rows_;
  std::vector<Column> columns_;
};

}  // namespace cpa::lp

namespace cpa::detail {

/// Appends the columns of one problem to another with the same rows.
template <Scalar From, Scalar To, class Convert>
void copy_columns(const lp::Problem<From>& from, lp::Problem<To>& to, const Convert& number) {
  for (const auto& column : from.columns()) {
    const lp::ColumnId id = to.add_column(number(column.cost));
    for (const auto& entry : column.entries) to.add(entry.row, id, number(entry.coefficient));
  }
}

/// The same problem in another number type.
template <Scalar To, Scalar From, class Convert>
lp::Problem<To> converted(const lp::Problem<From>& problem, const Convert& number) {
  lp::Problem<To> result;
  for (const auto& row : problem.rows()) result.add_row(row.sense, number(row.bound));
  copy_columns(problem, result, number);
  return result;
}

}  // namespace cpa::detail
