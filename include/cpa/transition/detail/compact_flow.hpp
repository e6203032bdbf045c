#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/lp/detail/solver_ref.hpp>
#include <cpa/transition/detail/circulation.hpp>
#include <cpa/transition/detail/single_target.hpp>
#include <cpa/transition/network.hpp>

namespace cpa::detail {

/// The min-cost LP of a network at a fraction of the size. The balancing factors fix all flow out
/// of a transition, so only arcs out of states get a column; and only those get one after which the
/// sink can still be reached almost surely.
template <Scalar Number>
class CompactFlow {
 public:
  using Net = Network<Number>;

  CompactFlow(const Net& network, std::size_t structure)
      : network_(network), graph_{size_of(network.vertices), {}, {}} {
    const std::vector<bool> useful = useful_vertices();
    std::vector<lp::RowId> row(network.vertices.size(), no_index);
    const auto row_of = [&](Index vertex, const Number& bound) {
      if (row[vertex] == no_index) row[vertex] = problem_.add_row(lp::Sense::equal, bound);
      return row[vertex];
    };
    // A row says what leaves a vertex less what enters it.
    for (const auto& arc : network.arcs) {
      if (arc.to == Net::sink) targets_.push_back(row_of(arc.from, -*arc.probability));
      if (arc.from != Net::source) continue;
      row_of(arc.to, *arc.probability);
      graph_.sources.push_back(arc.to);
      hopeless_ = hopeless_ || !useful[arc.to];
    }
    for (const Index id : ids_below(network.arcs.size())) {
      const auto& arc = network.arcs[id];
      if (kind(arc.from) != Net::Kind::state || !useful[arc.to]) continue;
      const lp::ColumnId column =
          problem_.add_column(arc.costs.empty() ? Number(0) : arc.costs[structure]);
      arcs_.push_back(id);
      tails_.push_back(row_of(arc.from, Number(0)));
      problem_.add(tails_.back(), column, Number(1));
      const auto enter = [&](Index vertex, const Number& share) {
        problem_.add(row_of(vertex, Number(0)), column, -share);
        graph_.edges.push_back({column, arc.from, vertex});
      };
      if (kind(arc.to) == Net::Kind::lifting) {
        enter(arc.to, Number(1));
        continue;
      }
      for (Index out = id + 1; network.arcs[out].from == arc.to; ++out) {
        enter(network.arcs[out].to, *network.arcs[out].probability);
      }
    }
  }

  /// A cheapest flow, by arc. Here and below, only arcs out of states are filled in.
  [[nodiscard]] std::optional<std::vector<Number>> cheapest(SolverRef<Number> solver) const {
    if (hopeless_) return std::nullopt;
    if (targets_.size() == 1) {
      const auto flow = SingleTargetFlow<Number>(problem_, tails_, targets_[0]).solve();
      if (flow) return by_arc(*flow);
    }
    const lp::Solution<Number> solution = solver.solve(problem_);
    if (solution.status == lp::Status::infeasible) return std::nullopt;
    return by_arc(optimum(solution).values);
  }

  /// The flow of a scheduler with exactly this cost.
  [[nodiscard]] std::optional<std::vector<Number>> at_cost(const Number& cost,
                                                           SolverRef<Number> solver) const {
    if (hopeless_) return std::nullopt;
    lp::Problem<Number> problem = problem_;
    const lp::RowId row = problem.add_row(lp::Sense::equal, cost);
    for (const lp::ColumnId column : ids_below(arcs_.size())) {
      problem.add(row, column, problem_.columns()[column].cost);
    }
    const auto flow = scheduler_flow(std::move(problem), graph_, solver);
    return flow ? std::optional(by_arc(*flow)) : std::nullopt;
  }

  /// The greatest cost of a scheduler, or nothing if there is no bound. Some flow must exist.
  /// An unbounded LP proves nothing yet, since its costly cycle may be one that no scheduler feeds.
  [[nodiscard]] std::optional<Number> greatest_cost(SolverRef<Number> solver) const {
    lp::Problem<Number> problem = problem_;
    for (const lp::ColumnId column : ids_below(arcs_.size())) {
      problem.set_cost(column, -problem_.columns()[column].cost);
    }
    for (Index round = 0; round <= arcs_.size(); ++round) {
      const lp::Solution<Number> dearest = solver.solve(problem);
      if (dearest.status != lp::Status::unbounded) return -optimum(dearest).objective;
      const auto unfed = unfed_columns(graph_, largest_support(problem, solver));
      if (unfed.empty()) return std::nullopt;
      const lp::RowId forbidden = problem.add_row(lp::Sense::equal, Number(0));
      for (const lp::ColumnId column : unfed) problem.add(forbidden, column, Number(1));
    }
    throw SolverError("the LP solver's answers contradict each other");
  }

 private:
  [[nodiscard]] typename Net::Kind kind(Index vertex) const {
    return network_.vertices[vertex].kind;
  }

  /// The vertices from which the sink can be reached without risking one from which it cannot.
  [[nodiscard]] std::vector<bool> useful_vertices() const {
    std::vector<std::vector<Index>> tails(network_.vertices.size());
    for (const auto& arc : network_.arcs) tails[arc.to].push_back(arc.from);
    std::vector<bool> risky(tails.size());
    std::vector<bool> useful;
    for (bool changed = true; std::exchange(changed, false);) {
      useful.assign(tails.size(), false);
      for (std::vector<Index> open{Net::sink}; !open.empty();) {
        const Index vertex = open.back();
        open.pop_back();
        if (useful[vertex] || risky[vertex]) continue;
        useful[vertex] = true;
        open.insert(open.end(), tails[vertex].begin(), tails[vertex].end());
      }
      for (const auto& arc : network_.arcs) {
        if (kind(arc.from) != Net::Kind::transition || !useful[arc.from] || useful[arc.to])
          continue;
        risky[arc.from] = true;
        changed = true;
      }
    }
    return useful;
  }

  /// 1 for each column that some feasible point uses, and else 0. With the bounds scaled at will,
  /// one point has at least 1 in all of them.
  static std::vector<Number> largest_support(const lp::Problem<Number>& problem,
                                             SolverRef<Number> solver) {
    lp::Problem<Number> cone;
    const lp::ColumnId scale = cone.add_column();
    for (const auto& row : problem.rows()) {
      cone.add(cone.add_row(row.sense, Number(0)), scale, -row.bound);
    }
    std::vector<lp::ColumnId> first_units;
    for (const auto& column : problem.columns()) {
      const lp::ColumnId unit = cone.add_column(Number(-1));
      const lp::ColumnId rest = cone.add_column();
      for (const auto& entry : column.entries) {
        cone.add(entry.row, unit, entry.coefficient);
        cone.add(entry.row, rest, entry.coefficient);
      }
      cone.add(cone.add_row(lp::Sense::at_most, Number(1)), unit, Number(1));
      first_units.push_back(unit);
    }
    const lp::Solution<Number> solution = optimum(solver.solve(cone));
    std::vector<Number> support;
    support.reserve(first_units.size());
    for (const lp::ColumnId unit : first_units) support.push_back(solution.values[unit]);
    return support;
  }

  static lp::Solution<Number> optimum(lp::Solution<Number> solution) {
    if (solution.status != lp::Status::optimal) {
      throw SolverError("the LP solver found no optimum where there must be one");
    }
    return solution;
  }

  [[nodiscard]] std::vector<Number> by_arc(const std::vector<Number>& by_column) const {
    std::vector<Number> flow(network_.arcs.size(), Number(0));
    for (const Index column : ids_below(arcs_.size())) flow[arcs_[column]] = by_column[column];
    return flow;
  }

  const Net& network_;
  lp::Problem<Number> problem_;
  FlowGraph graph_;
  std::vector<Index> arcs_;       // by column
  std::vector<lp::RowId> tails_;  // by column
  std::vector<lp::RowId> targets_;
  bool hopeless_ = false;
};

}  // namespace cpa::detail
