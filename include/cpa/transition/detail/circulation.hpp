#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/lp/detail/solver_ref.hpp>
#include <cpa/support/id_range.hpp>

// An LP that asks for an exact cost also accepts flow that circles on a costly cycle which the
// source never feeds. No scheduler does that. A flow is a scheduler's when the source reaches all
// of it along its own support, and if any feasible flow is, then so is one of the largest support
// that the source reaches.

namespace cpa::detail {

/// Where the columns of an LP take their flow. A column may have several edges with one tail.
struct FlowGraph {
  struct Edge {
    lp::ColumnId column;
    Index from;
    Index to;
  };
  Index vertex_count = 0;
  std::vector<Index> sources;
  std::vector<Edge> edges;
};

/// The columns with flow that the sources do not reach along columns with flow.
template <Scalar Number>
std::vector<lp::ColumnId> unfed_columns(const FlowGraph& graph, const std::vector<Number>& flow) {
  std::vector<std::vector<Index>> successors(graph.vertex_count);
  for (const auto& edge : graph.edges) {
    if (sign(flow[edge.column]) > 0) successors[edge.from].push_back(edge.to);
  }
  std::vector<bool> fed(graph.vertex_count);
  for (std::vector<Index> open = graph.sources; !open.empty();) {
    const Index vertex = open.back();
    open.pop_back();
    if (fed[vertex]) continue;
    fed[vertex] = true;
    open.insert(open.end(), successors[vertex].begin(), successors[vertex].end());
  }
  std::vector<lp::ColumnId> unfed;
  for (const auto& edge : graph.edges) {
    if (sign(flow[edge.column]) > 0 && !fed[edge.from]) unfed.push_back(edge.column);
  }
  return unfed;
}

/// Mixes in a feasible point that uses a column which `flow` does not. False if there is none.
template <Scalar Number>
bool widen_support(lp::Problem<Number> problem, std::vector<Number>& flow,
                   SolverRef<Number> solver) {
  const lp::RowId gain_is_new_flow = problem.add_row(lp::Sense::at_least, Number(0));
  for (const lp::ColumnId column : ids_below(flow.size())) {
    problem.set_cost(column, Number(0));
    if (sign(flow[column]) == 0) problem.add(gain_is_new_flow, column, Number(1));
  }
  const lp::ColumnId gain = problem.add_column(Number(-1));
  problem.add(gain_is_new_flow, gain, Number(-1));
  problem.add(problem.add_row(lp::Sense::at_most, Number(1)), gain, Number(1));
  const lp::Solution<Number> wider = solver.solve(problem);
  if (wider.status != lp::Status::optimal) {
    throw SolverError("the LP solver lost a feasible point that it had found");
  }
  bool grew = false;
  for (const lp::ColumnId column : ids_below(flow.size())) {
    const bool was_unused = sign(flow[column]) == 0;
    flow[column] = (flow[column] + wider.values[column]) / Number(2);
    grew = grew || (was_unused && sign(flow[column]) > 0);
  }
  return grew;
}

/// A feasible point that is the flow of a scheduler, if there is one. The objective, which must be
/// bounded, only steers the search.
template <Scalar Number>
std::optional<std::vector<Number>> scheduler_flow(lp::Problem<Number> problem,
                                                  const FlowGraph& graph,
                                                  SolverRef<Number> solver) {
  for (Index round = 0; round <= problem.columns().size(); ++round) {
    lp::Solution<Number> solution = solver.solve(problem);
    if (solution.status == lp::Status::infeasible) return std::nullopt;
    if (solution.status != lp::Status::optimal) break;
    std::vector<Number>& flow = solution.values;
    std::vector<lp::ColumnId> unfed = unfed_columns(graph, flow);
    while (!unfed.empty() && widen_support(problem, flow, solver)) {
      unfed = unfed_columns(graph, flow);
    }
    if (unfed.empty()) return std::move(flow);
    const lp::RowId forbidden = problem.add_row(lp::Sense::equal, Number(0));
    for (const lp::ColumnId column : unfed) problem.add(forbidden, column, Number(1));
  }
  throw SolverError("the LP solver's answers contradict each other");
}

}  // namespace cpa::detail
