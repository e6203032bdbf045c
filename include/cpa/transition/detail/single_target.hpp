#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/lp/detail/sparse_lu.hpp>
#include <cpa/lp/problem.hpp>
#include <cpa/support/id_range.hpp>

namespace cpa::detail {

/// Solves a flow LP in which all flow ends in one row. A basis is then one column out of each other
/// row, and all rows can change theirs at once, which is policy iteration. The simplex would take a
/// pivot for each, and in a model with long cycles each exact pivot is on numbers of many digits.
template <Scalar Number>
class SingleTargetFlow {
 public:
  /// `tails` gives the row that each column leaves. Every row must have a path to `goal`.
  SingleTargetFlow(const lp::Problem<Number>& problem, const std::vector<lp::RowId>& tails,
                   lp::RowId goal)
      : problem_(problem), leaving_(problem.rows().size()), policy_(leaving_.size(), no_index) {
    std::vector<std::vector<lp::ColumnId>> touching(leaving_.size());
    for (const lp::ColumnId column : ids_below(tails.size())) {
      leaving_[tails[column]].push_back(column);
      for (const auto& entry : problem.columns()[column].entries) {
        touching[entry.row].push_back(column);
      }
    }
    order_.push_back(goal);
    for (std::size_t next = 0; next < order_.size(); ++next) {
      for (const lp::ColumnId column : touching[order_[next]]) {
        if (policy_[tails[column]] != no_index) continue;
        policy_[tails[column]] = column;
        order_.push_back(tails[column]);
      }
    }
  }

  /// A cheapest flow, by column. Only an inexact number type can fail to give one.
  std::optional<std::vector<Number>> solve() && {
    const std::vector<lp::ColumnId> first = policy_;
    if constexpr (is_exact<Number>) {
      if (!iterate<double>()) policy_ = first;  // rounded numbers do most of the work
    }
    std::optional<SparseLu<Number>> basis = iterate<Number>();
    if (!basis && is_exact<Number>) {
      policy_ = first;
      basis = iterate<Number>();
    }
    if (!basis) return std::nullopt;
    std::vector<Number> bounds;
    for (const auto& row : problem_.rows()) bounds.push_back(row.bound);
    std::vector<Number> by_row = basis->solve(std::move(bounds));
    std::vector<Number> flow(problem_.columns().size(), Number(0));
    for (const lp::RowId row : ids_below(policy_.size())) {
      if (policy_[row] != no_index) flow[policy_[row]] = std::move(by_row[row]);
    }
    return flow;
  }

 private:
  static constexpr int most_rounded_rounds = 1000;

  /// Improves the policy until it is the best, and returns its basis. Nothing if rounding, now or
  /// before, has led to a policy that does not end.
  template <Scalar Work>
  std::optional<SparseLu<Work>> iterate() {
    for (int round = 0; is_exact<Work> || round < most_rounded_rounds; ++round) {
      std::vector<SparseVector<Work>> matrix(policy_.size());
      std::vector<Work> costs(policy_.size(), Work(0));
      for (const lp::RowId row : ids_below(policy_.size())) {
        if (policy_[row] == no_index) {
          matrix[row].push_back({row, Work(1)});
          continue;
        }
        const auto& column = problem_.columns()[policy_[row]];
        costs[row] = convert<Work>(column.cost);
        for (const auto& entry : column.entries) {
          matrix[entry.row].push_back({row, convert<Work>(entry.coefficient)});
        }
      }
      SparseLu<Work> basis(std::move(matrix), size_of(policy_));
      if (basis.pivots().size() < policy_.size()) return std::nullopt;
      std::vector<Work> to_goal = basis.solve_transposed(std::move(costs));
      for (const Work& cost : to_goal) {
        if (!is_exact<Work> && (!same(cost, cost) || sign(cost) < 0)) return std::nullopt;
      }
      if (!improve(to_goal)) return basis;
    }
    return std::nullopt;
  }

  /// Switches only for a strict gain, so the policy never comes to rest on a free cycle.
  template <Scalar Work>
  bool improve(std::vector<Work>& to_goal) {
    bool improved = false;
    for (const lp::RowId row : order_) {
      for (const lp::ColumnId id : leaving_[row]) {
        if (id == policy_[row]) continue;
        const auto& column = problem_.columns()[id];
        Work through = convert<Work>(column.cost) + to_goal[row];
        for (const auto& entry : column.entries) {
          through -= convert<Work>(entry.coefficient) * to_goal[entry.row];
        }
        if (!below(through, to_goal[row])) continue;
        to_goal[row] = std::move(through);
        policy_[row] = id;
        improved = true;
      }
    }
    return improved;
  }

  const lp::Problem<Number>& problem_;
  std::vector<std::vector<lp::ColumnId>> leaving_;  // by row
  std::vector<lp::ColumnId> policy_;                // by row; none for the goal
  std::vector<lp::RowId> order_;                    // nearest to the goal first
};

}  // namespace cpa::detail
