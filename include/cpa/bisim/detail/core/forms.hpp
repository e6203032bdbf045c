#pragma once

#include <utility>
#include <vector>

#include <cpa/model/detail/transition_table.hpp>

// What a transition amounts to where internal steps may be repeated. A `Model` is a `System` or an
// `Observed`, and gains the numbers that are new.

namespace cpa::detail {

template <class Model, Scalar Number>
CostId divide_cost(Model& model, CostId cost, const Number& divisor) {
  if (cost == no_cost) return no_cost;
  std::vector<ValueId> row;
  for (const ValueId value : model.costs[cost]) {
    Number share = within_range<Number>(model.values[value] / divisor, value != zero_value);
    row.push_back(model.values.intern_near(std::move(share)));
  }
  return model.costs.intern(row);
}

/// Makes an internal step that may stay at `place`, and may leave it, that of repeating it until it
/// leaves. Returns its cost then.
template <class Model>
CostId repeat_until_left(Model& model, Index place, std::vector<StoredBranch>& branches,
                         CostId cost) {
  const auto stays = [place](StoredBranch branch) { return branch.target == place; };
  if (branches.size() == 1 || std::erase_if(branches, stays) == 0) return cost;
  auto leaving = model.values[zero_value];
  for (const StoredBranch branch : branches) leaving += model.values[branch.probability];
  for (StoredBranch& branch : branches) {
    branch.probability = model.values.intern_near(model.values[branch.probability] / leaving);
  }
  return divide_cost(model, cost, leaving);
}

inline bool stays_at(Index place, const std::vector<StoredBranch>& branches) {
  return branches.size() == 1 && branches[0].target == place;
}

/// Turns the `branches` of a transition from the block `home`, which lead to blocks, into those of
/// its form, and returns the form's cost. An internal step is repeated until it leaves. One that
/// cannot leave keeps only the direction of its cost, scaled to sum to 1.
template <class Model>
CostId make_form(Model& model, Index home, ActionId action, CostId cost,
                 std::vector<StoredBranch>& branches) {
  if (action != tau) return cost;
  if (!stays_at(home, branches)) return repeat_until_left(model, home, branches, cost);
  auto total = model.values[zero_value];
  for (const ValueId value : model.costs[cost]) total += model.values[value];
  return divide_cost(model, cost, total);
}

}  // namespace cpa::detail
