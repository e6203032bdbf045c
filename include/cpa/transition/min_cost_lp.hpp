#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include <cpa/lp/problem.hpp>
#include <cpa/transition/detail/circulation.hpp>
#include <cpa/transition/network.hpp>

namespace cpa {
namespace detail {

/// Adds one column for each arc, with the paper's constraints. Returns the first of them.
template <Scalar Number>
lp::ColumnId add_flow(lp::Problem<Number>& problem, const Network<Number>& network) {
  using Net = Network<Number>;
  const auto is_terminal = [&](Index vertex) {
    return vertex == Net::source || vertex == Net::sink;
  };
  std::vector<lp::RowId> conservation;
  for (const Index vertex : ids_below(network.vertices.size())) {
    conservation.push_back(is_terminal(vertex) ? no_index
                                               : problem.add_row(lp::Sense::equal, Number(0)));
  }
  const lp::ColumnId first = size_of(problem.columns());
  lp::ColumnId into_transition = first;
  for (const auto& arc : network.arcs) {
    const lp::ColumnId flow = problem.add_column();
    if (!is_terminal(arc.to)) problem.add(conservation[arc.to], flow, Number(1));
    if (!is_terminal(arc.from)) problem.add(conservation[arc.from], flow, Number(-1));
    if (network.vertices[arc.to].kind == Net::Kind::transition) into_transition = flow;
    if (!arc.probability) continue;
    if (is_terminal(arc.from) || is_terminal(arc.to)) {
      problem.add(problem.add_row(lp::Sense::equal, *arc.probability), flow, Number(1));
    } else {
      const lp::RowId balance = problem.add_row(lp::Sense::equal, Number(0));
      problem.add(balance, flow, Number(1));
      problem.add(balance, into_transition, -*arc.probability);
    }
  }
  return first;
}

/// Constrains the cost, in one structure, of the flow whose columns begin at `first`.
template <Scalar Number>
void bound_cost(lp::Problem<Number>& problem, const Network<Number>& network, std::size_t structure,
                lp::Sense sense, const Number& bound, lp::ColumnId first = 0) {
  const lp::RowId row = problem.add_row(sense, bound);
  for (const Index arc : ids_below(network.arcs.size())) {
    const auto& costs = network.arcs[arc].costs;
    if (!costs.empty()) problem.add(row, first + arc, costs[structure]);
  }
}

template <Scalar Number>
FlowGraph flow_graph(const Network<Number>& network) {
  FlowGraph graph{size_of(network.vertices), {Network<Number>::source}, {}};
  for (const Index arc : ids_below(network.arcs.size())) {
    graph.edges.push_back({arc, network.arcs[arc].from, network.arcs[arc].to});
  }
  return graph;
}

}  // namespace detail

/// The paper's min-cost LP: column i is the flow on `network.arcs[i]`. It is feasible when the weak
/// transition exists, and its optimum is that transition's least expected cost in `structure`.
template <Scalar Number>
lp::Problem<Number> min_cost_lp(const Network<Number>& network, std::size_t structure = 0) {
  lp::Problem<Number> problem;
  detail::add_flow(problem, network);
  for (const lp::ColumnId arc : detail::ids_below(network.arcs.size())) {
    const auto& costs = network.arcs[arc].costs;
    if (costs.empty()) continue;
    if (structure >= costs.size()) {
      throw InvalidArgument("unknown cost structure " + std::to_string(structure));
    }
    problem.set_cost(arc, costs[structure]);
  }
  return problem;
}

}  // namespace cpa
