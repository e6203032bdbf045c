#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/amortised/tariff.hpp>
#include <cpa/transition/detail/circulation.hpp>
#include <cpa/transition/lifting.hpp>

// The answer that needs the least credit is a min-cost flow in the paper's network, where stopping
// for a target costs the credit of that pair. Circulations never pay, so none is ruled out.

namespace cpa::detail {

/// An answer, as far as credits care.
template <Scalar Number>
struct Reply {
  Number cost{};
  std::vector<Weight<Number>> coupling{};  // from the challenger's states
  bool is_final = false;                   // whether no change of finite credits favours another
};

/// A feasible flow, by arc, that is cheapest at these prices by arc. It takes an LP for each term.
template <Scalar Number, std::size_t size>
std::optional<std::vector<Number>> cheapest_flow(
    const Network<Number>& network, const std::vector<Lexicographic<Number, size>>& prices,
    SolverRef<Number> solver) {
  FlowLp<Number> lp(network);
  std::optional<std::vector<Number>> flow;
  for (std::size_t term = 0; term < size; ++term) {
    const auto is_free = [&](const auto& price) { return price.terms[term] == Number(0); };
    if ((flow || term + 1 < size) && std::all_of(prices.begin(), prices.end(), is_free)) continue;
    if (flow) {
      Number least(0);
      for (const Index arc : ids_below(prices.size())) {
        if (lp.column_of[arc] == no_index) continue;
        least += (*flow)[arc] * lp.problem.columns()[lp.column_of[arc]].cost;
      }
      const lp::RowId as_cheap = lp.problem.add_row(lp::Sense::at_most, std::move(least));
      for (const Index column : ids_below(lp.problem.columns().size())) {
        lp.problem.add(as_cheap, column, lp.problem.columns()[column].cost);
      }
    }
    for (const Index arc : ids_below(prices.size())) {
      if (lp.column_of[arc] == no_index) continue;
      lp.problem.set_cost(lp.column_of[arc], prices[arc].terms[term]);
    }
    auto cheaper = feasible_flow(lp, solver, false);
    if (!cheaper) break;
    flow = std::move(cheaper);
  }
  return flow;
}

/// The cheapest way from the builder's start to `targets`, in a model with one cost structure.
/// `stop_price(position of a target, node)` is nothing where the node does not match the target.
/// The coupling leads to nodes, not to states.
template <Scalar Number, std::size_t size, class Targets, class StopPrice>
std::optional<Reply<Number>> cheapest_reply(NetworkBuilder<Number> builder, const Targets& targets,
                                            const Lexicographic<Number, size>& unit_price,
                                            const StopPrice& stop_price, SolverRef<Number> solver) {
  struct Stop {
    StateId target;
    NodeId node;
    Lexicographic<Number, size> price;
  };
  std::vector<Stop> stops;  // in the order of their arcs
  for (const Index i : ids_below(targets.size())) {
    const std::size_t before = stops.size();
    builder.add_target_at(targets[i].target, targets[i].probability, [&](NodeId node) {
      auto price = stop_price(i, node);
      if (price) stops.push_back({targets[i].target, node, std::move(*price)});
      return price.has_value();
    });
    if (stops.size() == before) return std::nullopt;
  }
  const Network<Number> network = std::move(builder).finish();
  std::vector<Lexicographic<Number, size>> prices(network.arcs.size());
  std::vector<Index> stop_arcs;
  for (const Index arc : ids_below(prices.size())) {
    if (network.vertices[network.arcs[arc].to].kind == Network<Number>::Kind::lifting) {
      prices[arc] = std::move(stops[stop_arcs.size()].price);
      stop_arcs.push_back(arc);
    } else if (!network.arcs[arc].costs.empty()) {
      prices[arc].add(network.arcs[arc].costs[0], unit_price);
    }
  }
  const auto flow = cheapest_flow(network, prices, solver);
  if (!flow) return std::nullopt;
  Reply<Number> reply;
  for (const Index arc : ids_below(prices.size())) {
    if (!network.arcs[arc].costs.empty()) reply.cost += (*flow)[arc] * network.arcs[arc].costs[0];
  }
  for (const Index i : ids_below(stops.size())) {
    const Number& mass = (*flow)[stop_arcs[i]];
    if (sign(mass) > 0) reply.coupling.push_back({stops[i].target, stops[i].node, mass});
  }
  return reply;
}

}  // namespace cpa::detail
