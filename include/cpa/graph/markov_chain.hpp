#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include <cpa/graph/choice_graph.hpp>
#include <cpa/graph/components.hpp>
#include <cpa/number/detail/linear_system.hpp>
#include <cpa/support/monitor.hpp>

namespace cpa::detail {

template <Scalar Number>
std::vector<Number> solve_with_sparse_lu(std::vector<SparseVector<Number>> rows,
                                         std::vector<Number> right, Monitor& monitor) {
  return LinearSystem<Number>(std::move(rows), size_of(right), monitor).solve(std::move(right));
}

/// For a guess. Elimination fills in where a chain mixes fast, and there Gauss-Seidel converges.
inline std::vector<double> solve_roughly(std::vector<SparseVector<double>> rows,
                                         std::vector<double> right, Monitor& monitor) {
  constexpr Index patience = 64;  // sweeps, in which the steps must shrink to a quarter
  Work entries = 0;
  for (const auto& row : rows) entries += row.size();
  std::vector<double> x;
  if (monitor.within(5000 + 30 * entries, [&] { x = solve_with_sparse_lu(rows, right, monitor); }))
    return x;
  x.assign(rows.size(), 0);
  double earlier = std::numeric_limits<double>::infinity();
  double last_moved = earlier;
  std::vector<double> step(rows.size());
  for (Index sweep = 0;; ++sweep) {
    monitor.spend(1 + entries / 4);
    double moved = 0;
    double size = 0;
    for (const Index row : ids_below(rows.size())) {
      double rest = right[row];
      double diagonal = 1;
      for (const auto& [column, value] : rows[row]) {
        rest -= value * x[column];
        if (column == row) diagonal = value;
      }
      step[row] = rest / diagonal;
      x[row] += step[row];
      moved += std::abs(step[row]);
      size += std::abs(x[row]);
    }
    if (moved <= 1e-15 * size) return x;
    if (sweep % patience == patience / 2 && moved < last_moved) {
      // A chain that is seldom left has one slow mode, whose steps shrink geometrically.
      const double ratio = moved / last_moved;
      for (const Index row : ids_below(rows.size())) x[row] += step[row] * ratio / (1 - ratio);
    }
    last_moved = moved;
    if (sweep % patience != 0) continue;
    if (!(moved < earlier / 4))
      return solve_with_sparse_lu(std::move(rows), std::move(right), monitor);
    earlier = moved;
  }
}

/// Solves x = gain + P x, where row i of `chain` holds the entries of P in distinct columns, and P
/// or its transpose lets every state out. Components are solved successors first, so only cycles
/// need elimination, which `solve` does.
template <Scalar Number, auto solve = solve_with_sparse_lu<Number>>
std::vector<Number> expected_total(const std::vector<SparseVector<Number>>& chain,
                                   std::vector<Number> gain, Monitor& monitor) {
  const Components components = strongly_connected(Adjacency(size_of(chain), [&](auto add) {
    for (const Index state : ids_below(chain.size())) {
      for (const auto& entry : chain[state]) add(state, entry.index);
    }
  }));
  const Adjacency members = group_by(components.of, components.count);
  for (const Index component : ids_below(components.count)) {
    const auto states = members[component];  // ascending
    std::vector<SparseVector<Number>> rows;
    for (const Index state : states) {
      Number diagonal(1);
      SparseVector<Number> row;
      for (const auto& [next, probability] : chain[state]) {
        if (next == state) {
          diagonal -= probability;
        } else if (components.of[next] != component) {
          monitor.spend(arithmetic_effort(gain[next]));
          gain[state] += probability * gain[next];
        } else {
          const auto column = std::lower_bound(states.begin(), states.end(), next) - states.begin();
          row.push_back({static_cast<Index>(column), -probability});
        }
      }
      if (states.size() == 1) {
        if (diagonal != Number(1)) gain[state] /= diagonal;
        continue;
      }
      row.push_back({size_of(rows), std::move(diagonal)});
      std::sort(row.begin(), row.end(),
                [](const auto& a, const auto& b) { return a.index < b.index; });
      rows.push_back(std::move(row));
    }
    if (rows.empty()) continue;
    std::vector<Number> local;
    for (const Index state : states) local.push_back(std::move(gain[state]));
    local = solve(std::move(rows), std::move(local), monitor);
    for (const Index i : ids_below(states.size())) gain[states[i]] = std::move(local[i]);
  }
  return gain;
}

/// By node: how often a proper policy is expected to be there, from the masses of `start`.
template <Scalar Number, class Probabilities>
std::vector<Number> expected_visits(const ChoiceGraph& graph, const std::vector<ChoiceId>& policy,
                                    const Probabilities& probabilities, std::vector<Number> start,
                                    Monitor& monitor) {
  std::vector<SparseVector<Number>> inflow(graph.node_count());
  for (const NodeId node : graph.nodes()) {
    if (policy[node] == no_index) continue;
    for (const auto& [next, p] : graph.successors(policy[node])) {
      inflow[next].push_back({node, probabilities[p]});
    }
  }
  start.resize(inflow.size(), Number(0));
  return expected_total(inflow, std::move(start), monitor);
}

}  // namespace cpa::detail
