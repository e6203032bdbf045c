#pragma once

#include <optional>
#include <vector>

#include <cpa/lp/detail/solver_ref.hpp>
#include <cpa/transition/detail/flow_lp.hpp>

// An LP that asks for an exact cost also accepts flow that circles on a costly cycle which the
// source never feeds. No scheduler does that. A flow is a scheduler's when the source reaches all
// of it along its own support, and if any feasible flow is, then so is one of the largest support
// that the source reaches.

namespace cpa::detail {

/// The columns with flow that the source does not reach along arcs with flow.
template <Scalar Number>
std::vector<lp::ColumnId> unfed_columns(const FlowLp<Number>& lp,
                                        const std::vector<Number>& point) {
  const auto& arcs = lp.network.arcs;
  const auto carries = [&](Index arc) {
    return arcs[arc].probability || sign(point[lp.column_of[arc]]) > 0;
  };
  const Adjacency next(size_of(lp.row_of), [&](auto add) {
    for (const Index arc : ids_below(arcs.size())) {
      if (carries(arc)) add(arcs[arc].from, arcs[arc].to);
    }
  });
  const std::vector<bool> fed = reachable_from(next, {Network<Number>::source});
  std::vector<lp::ColumnId> unfed;
  for (const Index arc : ids_below(arcs.size())) {
    const bool of_state = lp.network.vertices[arcs[arc].from].kind == Network<Number>::Kind::state;
    if (of_state && carries(arc) && !fed[arcs[arc].from]) unfed.push_back(lp.column_of[arc]);
  }
  return unfed;
}

/// A feasible point that uses every column that any does, unless there is none. With the bounds
/// scaled up at will, one point has at least 1 in all those columns, so one LP finds it.
template <Scalar Number, class Solve>
std::optional<std::vector<Number>> largest_support_in_cone(const lp::Problem<Number>& problem,
                                                           const Solve& solve) {
  lp::Problem<Number> cone;
  const lp::ColumnId more = cone.add_column();  // the scale, less 1
  for (const auto& row : problem.rows()) {
    cone.add(cone.add_row(row.sense, row.bound), more, -row.bound);
  }
  for (const auto& column : problem.columns()) {
    const lp::ColumnId first_unit = cone.add_column(Number(-1));
    const lp::ColumnId rest = cone.add_column();
    for (const auto& entry : column.entries) {
      cone.add(entry.row, first_unit, entry.coefficient);
      cone.add(entry.row, rest, entry.coefficient);
    }
    cone.add(cone.add_row(lp::Sense::at_most, Number(1)), first_unit, Number(1));
  }
  const lp::Solution<Number> scaled = solve(cone);
  if (scaled.status != lp::Status::optimal) return std::nullopt;
  const Number scale = Number(1) + scaled.values[more];
  std::vector<Number> point;
  for (std::size_t unit = 1; unit < scaled.values.size(); unit += 2) {
    point.push_back((scaled.values[unit] + scaled.values[unit + 1]) / scale);
  }
  return point;
}

/// The same for any type. Scaling would shrink a tolerance, so inexact bounds are settled first.
template <Scalar Number>
std::optional<std::vector<Number>> point_of_largest_support(const lp::Problem<Number>& problem,
                                                            SolverRef<Number> solver) {
  if constexpr (is_exact<Number>) {
    return largest_support_in_cone(problem, [&](const auto& cone) { return solver.solve(cone); });
  } else {
    const auto point =
        largest_support_in_cone(solver.nearby(problem).problem,
                                [&](const auto& cone) { return solver.solve_exactly(cone); });
    return point ? std::optional(rounded_keeping_signs<Number>(*point)) : std::nullopt;
  }
}

/// Forbids the columns that only circulations use. Returns a point that is the flow of a scheduler
/// and uses all the others, unless nothing is feasible then.
template <Scalar Number>
std::optional<std::vector<Number>> forbid_circulations(FlowLp<Number>& lp,
                                                       SolverRef<Number> solver) {
  for (Index round = 0; round <= lp.column_of.size(); ++round) {
    auto point = point_of_largest_support(lp.problem, solver);
    const auto unfed = point ? unfed_columns(lp, *point) : std::vector<lp::ColumnId>();
    if (unfed.empty()) return point;
    const lp::RowId forbidden = lp.problem.add_row(lp::Sense::equal, Number(0));
    for (const lp::ColumnId column : unfed) lp.problem.add(forbidden, column, Number(1));
  }
  throw SolverError("the LP solver's answers contradict each other");
}

/// A feasible flow, by arc. With `fed`, it is that of a scheduler; without, it becomes one when its
/// circulations are dropped, which raises no cost. The objective must be bounded.
template <Scalar Number>
std::optional<std::vector<Number>> feasible_flow(FlowLp<Number>& lp, SolverRef<Number> solver,
                                                 bool fed) {
  const lp::Solution<Number> solution = solver.solve(lp.problem);
  if (solution.status == lp::Status::unbounded) {
    throw SolverError("the LP solver found no optimum where there must be one");
  }
  if (solution.status != lp::Status::optimal) return std::nullopt;
  if (!fed || unfed_columns(lp, solution.values).empty()) return lp.flow(solution.values);
  const auto point = forbid_circulations(lp, solver);
  return point ? std::optional(lp.flow(*point)) : std::nullopt;
}

}  // namespace cpa::detail
