#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

#include <cpa/number/scalar.hpp>
#include <cpa/support/id_table.hpp>
#include <cpa/support/monitor.hpp>

namespace cpa::detail {

template <class Number>
struct SparseEntry {
  Index index;
  Number value;
};

template <class Number>
using SparseVector = std::vector<SparseEntry<Number>>;

/// Gaussian elimination over any field, which takes the sparsest column first.
///
/// Eigen's SparseLU pivots on magnitude, which buys nothing in exact arithmetic and costs fill-in,
/// and it stops at a singular matrix. A basis that another solver proposes may be singular, and the
/// simplex needs to know which of its columns to keep.
template <class Number>
class SparseLu {
 public:
  struct Pivot {
    Index row;
    Index column;
    Number reciprocal;
    SparseVector<Number> rest_of_row;  // by column
    SparseVector<Number> multiples;    // by row: how much of the pivot row was taken from it
  };

  SparseLu() = default;

  /// Each row lists its entries by ascending column.
  SparseLu(std::vector<SparseVector<Number>> rows, Index column_count, Monitor& monitor)
      : monitor_(&monitor), rows_(std::move(rows)), holders_(column_count), count_(column_count) {
    for (Index row = 0; row < rows_.size(); ++row) {
      for (const auto& entry : rows_[row]) enter(row, entry.index);
    }
    for (Index column = 0; column < column_count; ++column)
      sparsest_.emplace(count_[column], column);
    while (!sparsest_.empty()) {
      const auto [count, column] = sparsest_.top();
      sparsest_.pop();
      if (count > 0 && count == count_[column]) eliminate(column);
    }
  }

  /// As many as the matrix's rank.
  [[nodiscard]] const std::vector<Pivot>& pivots() const { return pivots_; }

  /// x, by column, with A x = b. The matrix must be regular.
  [[nodiscard]] std::vector<Number> solve(std::vector<Number> b) const {
    for (const Pivot& pivot : pivots_) subtract(b, b[pivot.row], pivot.multiples);
    std::vector<Number> x(count_.size(), Number(0));
    for (auto pivot = pivots_.rbegin(); pivot != pivots_.rend(); ++pivot) {
      x[pivot->column] = (b[pivot->row] - dot(pivot->rest_of_row, x)) * pivot->reciprocal;
      spend(pivot->rest_of_row.size() + pivot->multiples.size() + 1, x[pivot->column]);
    }
    return x;
  }

  /// y, by row, with y A = c. The matrix must be regular.
  [[nodiscard]] std::vector<Number> solve_transposed(std::vector<Number> c) const {
    std::vector<Number> y(rows_.size(), Number(0));
    for (const Pivot& pivot : pivots_) {
      y[pivot.row] = c[pivot.column] * pivot.reciprocal;
      subtract(c, y[pivot.row], pivot.rest_of_row);
    }
    for (auto pivot = pivots_.rbegin(); pivot != pivots_.rend(); ++pivot) {
      y[pivot->row] -= dot(pivot->multiples, y);
      spend(pivot->rest_of_row.size() + pivot->multiples.size() + 1, y[pivot->row]);
    }
    return y;
  }

  static Number dot(const SparseVector<Number>& sparse, const std::vector<Number>& dense) {
    Number sum(0);
    for (const auto& [index, value] : sparse) {
      if (dense[index] != Number(0)) sum += value * dense[index];
    }
    return sum;
  }

  /// dense -= factor · sparse. The factor may be an entry that `sparse` does not touch.
  static void subtract(std::vector<Number>& dense, const Number& factor,
                       const SparseVector<Number>& sparse) {
    if (factor == Number(0)) return;
    for (const auto& [index, value] : sparse) dense[index] -= factor * value;
  }

 private:
  static constexpr bool rounds = requires { requires !is_exact<Number>; };

  void spend(std::size_t steps, const Number& typical) const {
    if constexpr (Scalar<Number>) steps *= arithmetic_effort(typical);
    monitor_->spend(steps);
  }

  static bool cancels(const Number& difference, const Number& minuend) {
    if constexpr (rounds) return difference == Number(0) || rough_sign(difference / minuend) == 0;
    return difference == Number(0);
  }

  void enter(Index row, Index column) {
    holders_[column].push_back(row);
    ++count_[column];
  }

  auto find(Index row, Index column) {
    auto& entries = rows_[row];
    const auto found = std::partition_point(
        entries.begin(), entries.end(), [&](const auto& entry) { return entry.index < column; });
    return found != entries.end() && found->index == column ? found : entries.end();
  }

  Index choose_row(Index column) {
    auto& holders = holders_[column];
    std::erase_if(holders, [&](Index row) { return find(row, column) == rows_[row].end(); });
    const auto rank = [&](Index row) {
      if constexpr (rounds) {
        return -std::abs(convert<double>(find(row, column)->value));
      } else {
        return rows_[row].size();
      }
    };
    return *std::min_element(holders.begin(), holders.end(),
                             [&](Index a, Index b) { return rank(a) < rank(b); });
  }

  Number extract(Index row, Index column) {
    const auto entry = find(row, column);
    Number value = std::move(entry->value);
    rows_[row].erase(entry);
    return value;
  }

  void eliminate(Index column) {
    const Index row = choose_row(column);
    Pivot pivot{row, column, Number(1) / extract(row, column), std::exchange(rows_[row], {}), {}};
    for (const Index other : holders_[column]) {
      if (find(other, column) == rows_[other].end()) continue;
      pivot.multiples.push_back({other, extract(other, column) * pivot.reciprocal});
      spend(pivot.rest_of_row.size() + rows_[other].size() / 8 + 4, pivot.multiples.back().value);
      subtract_row(other, pivot.multiples.back().value, pivot.rest_of_row);
    }
    count_[column] = 0;
    for (const auto& entry : pivot.rest_of_row)
      sparsest_.emplace(--count_[entry.index], entry.index);
    pivots_.push_back(std::move(pivot));
  }

  void subtract_row(Index row, const Number& factor, const SparseVector<Number>& taken) {
    if (taken.empty()) return;
    SparseVector<Number>& old = rows_[row];
    merged_.clear();
    auto kept = old.begin();
    for (const auto& [column, value] : taken) {
      for (; kept != old.end() && kept->index < column; ++kept) merged_.push_back(std::move(*kept));
      if (kept == old.end() || kept->index != column) {
        merged_.push_back({column, -(factor * value)});
        enter(row, column);
        continue;
      }
      Number difference = kept->value - factor * value;
      if (cancels(difference, kept->value)) {
        --count_[column];
      } else {
        merged_.push_back({column, std::move(difference)});
      }
      ++kept;
    }
    for (; kept != old.end(); ++kept) merged_.push_back(std::move(*kept));
    old.swap(merged_);
  }

  Monitor* monitor_ = nullptr;
  std::vector<Pivot> pivots_;
  std::vector<SparseVector<Number>> rows_;   // what is left to eliminate
  std::vector<std::vector<Index>> holders_;  // by column: the rows that have had an entry there
  std::vector<Index> count_;                 // by column: the rows that have one now
  std::priority_queue<std::pair<Index, Index>, std::vector<std::pair<Index, Index>>, std::greater<>>
      sparsest_;
  SparseVector<Number> merged_;
};

}  // namespace cpa::detail
