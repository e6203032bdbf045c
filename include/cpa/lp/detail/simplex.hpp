#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/lp/solver.hpp>
#include <cpa/number/detail/linear_system.hpp>

namespace cpa::detail {

/// The revised primal simplex method, from any basis.
///
/// Every row has a slack variable, numbered after the columns; that of an equation must be 0. While
/// some basic variable is out of bounds the objective is the sum of the violations, so a start need
/// not be feasible, and the prices at which that sum is least and still positive are a Farkas ray.
template <Scalar Number>
class Simplex {
 public:
  Simplex(const lp::Problem<Number>& problem, const lp::Basis& start, Monitor& monitor)
      : problem_(problem),
        monitor_(monitor),
        row_count_(size_of(problem.rows())),
        column_count_(size_of(problem.columns())),
        is_basic_(std::size_t{row_count_} + column_count_) {
    for (const lp::ColumnId column : start.columns) {
      if (column < column_count_) basic_.push_back(column);
    }
    for (const lp::RowId row : start.rows) {
      if (row < row_count_) basic_.push_back(column_count_ + row);
    }
    factorise();
  }

  lp::Solution<Number> run() {
    // Bland's rule ends every exact run; rounding can make an inexact one circle.
    const std::size_t limit = 1000 + 100 * is_basic_.size();
    while (is_exact<Number> || pivot_count_ < limit) {
      monitor_.poll();
      std::vector<Number> costs(row_count_);
      const bool feasible = basic_costs(costs);
      std::vector<Number> prices = solve_transposed(std::move(costs));
      for (const Number& price : prices) {
        monitor_.spend(arithmetic_effort(price) * (1 + 2 * column_count_ / row_count_));
      }
      const std::optional<Index> entering = choose_entering(prices, feasible);
      if (!entering) return finish(feasible ? lp::Status::optimal : lp::Status::infeasible, prices);
      std::vector<Number> direction = solve(dense_column(*entering));
      const std::optional<Index> leaving = choose_leaving(direction);
      if (!leaving) return finish(feasible ? lp::Status::unbounded : lp::Status::failed, {});
      exchange(*entering, *leaving, direction);
    }
    return {};
  }

  [[nodiscard]] std::size_t pivot_count() const { return pivot_count_; }

 private:
  using Lu = SparseLu<Number>;
  static constexpr std::size_t updates_between_factorisations = 8;
  static constexpr std::size_t stalls_before_bland = 50;

  /// The basis changed in one position, to a column that was `pivot` there and `rest` elsewhere.
  struct Update {
    Index position;
    Number pivot;
    SparseVector<Number> rest;
  };

  template <class Visit>
  void for_entries(Index variable, Visit visit) const {
    if (variable < column_count_) {
      for (const auto& entry : problem_.columns()[variable].entries) {
        visit(entry.row, entry.coefficient);
      }
    } else {
      const lp::RowId row = variable - column_count_;
      visit(row, Number(problem_.rows()[row].sense == lp::Sense::at_least ? -1 : 1));
    }
  }

  [[nodiscard]] bool is_fixed(Index variable) const {
    return variable >= column_count_ &&
           problem_.rows()[variable - column_count_].sense == lp::Sense::equal;
  }
  [[nodiscard]] Number cost(Index variable) const {
    return variable < column_count_ ? problem_.columns()[variable].cost : Number(0);
  }
  [[nodiscard]] std::vector<Number> dense_column(Index variable) const {
    std::vector<Number> column(row_count_, Number(0));
    for_entries(variable, [&](Index row, const Number& value) { column[row] = value; });
    return column;
  }

  [[nodiscard]] LinearSystem<Number> factors() const {
    std::vector<SparseVector<Number>> rows(row_count_);
    for (Index position = 0; position < basic_.size(); ++position) {
      for_entries(basic_[position],
                  [&](Index row, const Number& value) { rows[row].push_back({position, value}); });
    }
    return {std::move(rows), size_of(basic_), monitor_};
  }

  /// Keeps an independent part of the basic variables, and fills up with slacks.
  void factorise() {
    lu_ = factors();
    while (!lu_.is_regular(row_count_) || basic_.size() != row_count_) {
      std::vector<Index> by_row(row_count_);
      for (Index row = 0; row < row_count_; ++row) by_row[row] = column_count_ + row;
      if (is_exact<Number> || lu_.pivots().size() == basic_.size()) {
        for (const auto& pivot : lu_.pivots()) by_row[pivot.row] = basic_[pivot.column];
      }
      basic_ = std::move(by_row);
      lu_ = factors();
    }
    updates_.clear();
    is_basic_.assign(is_basic_.size(), false);
    for (const Index variable : basic_) is_basic_[variable] = true;
    std::vector<Number> bounds;
    bounds.reserve(row_count_);
    for (const auto& row : problem_.rows()) bounds.push_back(row.bound);
    values_ = solve(std::move(bounds));
  }

  [[nodiscard]] std::vector<Number> solve(std::vector<Number> column) const {
    std::vector<Number> x = lu_.solve(std::move(column));
    for (const Update& update : updates_) {
      x[update.position] /= update.pivot;
      Lu::subtract(x, x[update.position], update.rest);
    }
    return x;
  }

  [[nodiscard]] std::vector<Number> solve_transposed(std::vector<Number> costs) const {
    for (auto update = updates_.rbegin(); update != updates_.rend(); ++update) {
      costs[update->position] =
          (costs[update->position] - Lu::dot(update->rest, costs)) / update->pivot;
    }
    return lu_.solve_transposed(std::move(costs));
  }

  /// Fills in the current objective on the basis, and says whether the basis is feasible.
  bool basic_costs(std::vector<Number>& costs) const {
    bool feasible = true;
    for (Index position = 0; position < row_count_; ++position) {
      const int side = rough_sign(values_[position]);
      const int violation = side < 0 || is_fixed(basic_[position]) ? side : 0;
      costs[position] = Number(violation);
      feasible = feasible && violation == 0;
    }
    if (!feasible) return false;
    for (Index position = 0; position < row_count_; ++position) {
      costs[position] = cost(basic_[position]);
    }
    return true;
  }

  [[nodiscard]] std::optional<Index> choose_entering(std::vector<Number> prices,
                                                     bool feasible) const {
    const Number scale = clear_long_denominators(prices);
    std::optional<Index> best;
    Number best_reduced(0);
    for (Index variable = 0; variable < is_basic_.size(); ++variable) {
      if (is_basic_[variable] || is_fixed(variable)) continue;
      Number reduced = feasible ? scale * cost(variable) : Number(0);
      for_entries(variable, [&](Index row, const Number& value) {
        if (prices[row] != Number(0)) reduced -= prices[row] * value;
      });
      if (rough_sign(reduced) >= 0 || !(reduced < best_reduced)) continue;
      if (stalls_ >= stalls_before_bland) return variable;
      best = variable;
      best_reduced = std::move(reduced);
    }
    return best;
  }

  /// The position whose variable reaches 0 first. Among ties a fixed one goes first, since it
  /// never returns, and then the least variable, as Bland's rule asks.
  [[nodiscard]] std::optional<Index> choose_leaving(const std::vector<Number>& direction) const {
    std::optional<Index> best;
    Number best_ratio(0);
    const auto order = [&](Index position) {
      return std::pair(!is_fixed(basic_[position]), basic_[position]);
    };
    for (Index position = 0; position < row_count_; ++position) {
      const int falls = rough_sign(direction[position]);
      const int side = rough_sign(values_[position]);
      const bool blocks = side == 0 ? falls > 0 || is_fixed(basic_[position]) : side == falls;
      if (falls == 0 || !blocks) continue;
      Number ratio = side == 0 ? Number(0) : values_[position] / direction[position];
      if (!best || ratio < best_ratio || (ratio == best_ratio && order(position) < order(*best))) {
        best = position;
        best_ratio = std::move(ratio);
      }
    }
    return best;
  }

  void exchange(Index entering, Index position, std::vector<Number>& direction) {
    ++pivot_count_;
    Update update{position, std::exchange(direction[position], Number(0)), {}};
    for (Index other = 0; other < row_count_; ++other) {
      if (direction[other] != Number(0))
        update.rest.push_back({other, std::move(direction[other])});
    }
    values_[position] /= update.pivot;
    Lu::subtract(values_, values_[position], update.rest);
    const bool progress = rough_sign(values_[position]) != 0 || is_fixed(basic_[position]);
    stalls_ = progress ? 0 : stalls_ + 1;
    is_basic_[basic_[position]] = false;
    is_basic_[entering] = true;
    basic_[position] = entering;
    updates_.push_back(std::move(update));
    if (updates_.size() >= updates_between_factorisations) factorise();
  }

  [[nodiscard]] lp::Solution<Number> finish(lp::Status status,
                                            const std::vector<Number>& prices) const {
    lp::Solution<Number> solution{.status = status, .duals = prices};
    if (status == lp::Status::optimal) solution.values.assign(column_count_, Number(0));
    for (Index position = 0; position < row_count_; ++position) {
      const Index variable = basic_[position];
      if (variable >= column_count_) {
        solution.basis.rows.push_back(variable - column_count_);
        continue;
      }
      solution.basis.columns.push_back(variable);
      if (status != lp::Status::optimal || rough_sign(values_[position]) == 0) continue;
      solution.values[variable] = values_[position];
      solution.objective += values_[position] * cost(variable);
    }
    return solution;
  }

  const lp::Problem<Number>& problem_;
  Monitor& monitor_;
  Index row_count_;
  Index column_count_;
  std::vector<bool> is_basic_;  // by variable
  std::vector<Index> basic_;    // by position
  std::vector<Number> values_;  // by position
  LinearSystem<Number> lu_;
  std::vector<Update> updates_;
  std::size_t pivot_count_ = 0;
  std::size_t stalls_ = 0;
};

}  // namespace cpa::detail
