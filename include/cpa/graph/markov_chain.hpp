#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include <cpa/graph/components.hpp>
#include <cpa/number/detail/linear_system.hpp>
#include <cpa/support/monitor.hpp>

namespace cpa::detail {

template <Scalar Number>
std::vector<Number> solve_with_sparse_lu(std::vector<SparseVector<Number>> rows,
                                         std::vector<Number> right, Monitor& monitor) {
  return LinearSystem<Number>(std::move(rows), size_of(right), monitor).solve(std::move(right));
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

}  // namespace cpa::detail
