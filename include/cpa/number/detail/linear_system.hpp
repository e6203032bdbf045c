#pragma once

#include <algorithm>
#include <concepts>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/number/detail/padic_solver.hpp>
#include <cpa/number/detail/sparse_lu.hpp>

namespace cpa::detail {

/// Multiplies long fractions by their common denominator, and returns that, or else 1. Sums of the
/// results need no long greatest common divisors.
template <Scalar Number>
Number clear_long_denominators(std::vector<Number>& values) {
  Number scale(1);
  if constexpr (std::same_as<Number, Rational>) {
    const auto is_long = [](const Rational& value) { return value.heap_words() > 0; };
    if (std::none_of(values.begin(), values.end(), is_long)) return scale;
    for (const Rational& value : values) scale *= (value * scale).denominator();
    for (Rational& value : values) value *= scale;
  }
  return scale;
}

/// A factorised sparse matrix. It is eliminated in its own numbers while that stays cheap. Where
/// rationals fill it in or grow long, p-adic lifting takes over.
template <Scalar Number>
class LinearSystem {
 public:
  LinearSystem() = default;

  /// Each row lists its entries by ascending column.
  LinearSystem(std::vector<SparseVector<Number>> rows, Index column_count, Monitor& monitor) {
    if constexpr (std::same_as<Number, Rational>) {
      const bool forced = monitor.shortcuts.forces(Shortcut::padic_lifting);
      if (monitor.shortcuts.allows(Shortcut::padic_lifting) && rows.size() == column_count &&
          (forced || column_count >= least_rows_to_lift)) {
        Work budget = 0;
        for (const auto& row : rows) budget += work_for_each_entry * row.size();
        const auto eliminate = [&] { lu_ = SparseLu<Number>(rows, column_count, monitor); };
        if (!forced && monitor.within(budget, eliminate)) return;
        if (lifting_.emplace(rows, monitor).is_usable()) return;
        lifting_.reset();
      }
    }
    lu_ = SparseLu<Number>(std::move(rows), column_count, monitor);
  }

  [[nodiscard]] bool is_regular(Index size) const {
    return lifting_ || lu_.pivots().size() == size;
  }
  /// For a matrix that is not regular: the rows and columns of a greatest part that is.
  [[nodiscard]] const auto& pivots() const { return lu_.pivots(); }

  /// x, by column, with A x = b. The matrix must be regular.
  [[nodiscard]] std::vector<Number> solve(std::vector<Number> b) const {
    if constexpr (std::same_as<Number, Rational>) {
      if (lifting_) return lifting_->solve(b, false);
    }
    return lu_.solve(std::move(b));
  }

  /// y, by row, with y A = c. The matrix must be regular.
  [[nodiscard]] std::vector<Number> solve_transposed(std::vector<Number> c) const {
    if constexpr (std::same_as<Number, Rational>) {
      if (lifting_) return lifting_->solve(c, true);
    }
    return lu_.solve_transposed(std::move(c));
  }

 private:
  static constexpr Index least_rows_to_lift = 16;
  static constexpr Work work_for_each_entry = 200;

  SparseLu<Number> lu_;
  std::optional<PadicSolver> lifting_;
};

}  // namespace cpa::detail
