#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/system.hpp>
#include <cpa/bisim/detail/weak/incoming.hpp>

// What tells states apart before any block does: the actions and the costs that internal steps lead
// to. Each takes one walk over the graph.

namespace cpa::detail {

/// By state: the last of the actions that it reaches by internal steps. Bisimilar states reach the
/// same ones, so any order would do. That in which a walk back from the ends meets them lets no
/// action hide an earlier one.
inline std::vector<Index> last_actions(const TransitionTable& table, const Incoming& incoming) {
  const Components& order = incoming.order;
  const Adjacency members = group_by(order.of, order.count);
  std::vector<Index> position;  // by action; 0 until it is met
  Index met = 0;
  std::vector<Index> last(order.count);
  for (const Index component : ids_below(order.count)) {
    for (const StateId state : members[component]) {
      for (const TransitionId step : table.transitions(state)) {
        const ActionId action = table.action[step];
        if (action >= position.size()) position.resize(action + 1);
        if (action != tau && position[action] == 0) position[action] = ++met;
        last[component] = std::max(last[component], position[action]);
        if (action != tau) continue;
        for (const StoredBranch branch : table.branches(step)) {
          last[component] = std::max(last[component], last[order.of[branch.target]]);
        }
      }
    }
  }
  std::vector<Index> by_state;
  for (const StateId state : table.states()) by_state.push_back(last[order.of[state]]);
  return by_state;
}

/// By CostId: whether it has as little of the structure `thrifty` as any has, for its amount of
/// `spent`. Sums of such costs do too, and no other sums.
template <Scalar Number>
Flags at_least_rate(const System<Number>& system, Index thrifty, Index spent) {
  const auto amount = [&](CostId cost, Index structure) -> const Number& {
    return system.values[system.costs[cost][structure]];
  };
  std::optional<Number> least;
  for (const CostId cost : ids_below(system.costs.size())) {
    if (amount(cost, spent) == Number(0)) continue;
    Number rate = amount(cost, thrifty) / amount(cost, spent);
    if (!least || rate < *least) least = std::move(rate);
  }
  Flags is_least;
  for (const CostId cost : ids_below(system.costs.size())) {
    const bool is_at_it = least && amount(cost, thrifty) == *least * amount(cost, spent);
    is_least.push_back(is_at_it ? 1 : 0);
  }
  return is_least;
}

/// By state, a bit for each pair of the first eight structures: whether internal steps can spend
/// some of one, at the least rate of the other. States agree on it if costs must be exactly equal.
template <Scalar Number>
std::vector<std::uint64_t> ways_to_spend(const System<Number>& system, const Incoming& incoming) {
  const Index structures = std::min(system.structure_count(), Index{8});
  std::vector<std::uint64_t> allowed(system.costs.size());  // by CostId
  std::vector<std::uint64_t> spends(system.costs.size());
  for (const Index pair : ids_below(std::size_t{structures} * structures)) {
    const Index spent = pair % structures;
    for (const CostId cost : positions_set(at_least_rate(system, pair / structures, spent))) {
      allowed[cost] |= std::uint64_t{1} << pair;
      if (system.costs[cost][spent] != zero_value) spends[cost] |= std::uint64_t{1} << pair;
    }
  }
  const ChoiceGraph& graph = incoming.graph;
  const auto cost_of = [&](ChoiceId choice) { return system.table.cost[graph.transition(choice)]; };
  std::vector<std::uint64_t> ways(graph.node_count());
  Worklist open(graph.node_count());
  const auto add = [&](ChoiceId choice, std::uint64_t more) {
    std::uint64_t& known = ways[graph.source(choice)];
    if ((more & ~std::exchange(known, known | more)) != 0) open.push(graph.source(choice));
  };
  for (const ChoiceId choice : graph.choices()) add(choice, spends[cost_of(choice)]);
  while (!open.empty()) {
    const StateId state = open.pop();
    for (const ChoiceId choice : incoming.internal[state]) {
      add(choice, ways[state] & allowed[cost_of(choice)]);
    }
  }
  return ways;
}

}  // namespace cpa::detail
