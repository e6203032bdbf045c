#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include <cpa/io/options.hpp>
#include <cpa/model/automaton.hpp>

namespace cpa::detail {

/// `rows[row_of[state]]` are the ids of a state's rewards in `data`, by structure. Zeros may be
/// missing at the end of a row, and `no_cost` at the end of `row_of`.
template <class Rows>
StateRewards state_rewards_of(std::vector<CostId> row_of, const Rows& rows,
                              const AutomatonData<Rational>& data) {
  if (row_of.empty()) return {};
  row_of.resize(data.table.state_count(), no_cost);
  std::vector<CostId> used;
  std::vector<Index> image;
  for (CostId& row : row_of) {
    if (row >= image.size()) image.resize(row + 1, no_index);
    if (image[row] == no_index) {
      image[row] = size_of(used);
      used.push_back(row);
    }
    row = image[row];
  }
  StateRewards rewards;
  for (const Index i : ids_below(data.structure_names.size())) {
    const auto value = [&](CostId row) { return i < rows[row].size() ? rows[row][i] : zero_value; };
    if (std::all_of(used.begin(), used.end(), [&](CostId row) { return value(row) == zero_value; }))
      continue;
    rewards.structures.push_back({data.structure_names[i]});
    for (const CostId row : used)
      rewards.structures.back().values.push_back(data.values[value(row)]);
  }
  if (!rewards.structures.empty()) rewards.row_of = std::move(row_of);
  return rewards;
}

}  // namespace cpa::detail
