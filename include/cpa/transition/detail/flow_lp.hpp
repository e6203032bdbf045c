#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include <cpa/lp/problem.hpp>
#include <cpa/transition/network.hpp>

namespace cpa::detail {

/// The linear program whose points are the flows of a network; every LP of the library is one.
///
/// The paper gives each arc a column, each vertex a row that conserves flow, and each arc with a
/// probability a row that fixes its flow. The compact form substitutes those fixed flows, which
/// leaves a column for each choice that a scheduler has, and a row for each state and target.
///
/// Rounded probabilities do not sum to 1, and on a cycle what they lose may outweigh a rare way
/// out. So for an inexact type, the compact form sends all of a transition's flow to its likeliest
/// branch, from where a column for each other branch takes its share.
template <Scalar Number>
struct FlowLp {
  using Net = Network<Number>;
  enum class Form { paper, compact };
  /// The form closest to the paper that conserves flow exactly.
  static constexpr Form plainest = is_exact<Number> ? Form::paper : Form::compact;

  /// The rows and columns are added to those of `base`. It refers to the network.
  explicit FlowLp(const Net& its_network, Form form = Form::compact, lp::Problem<Number> base = {})
      : network(its_network), problem(std::move(base)) {
    const bool compact = form == Form::compact;
    std::vector<Number> surplus(network.vertices.size(), Number(0));  // of inflow over outflow
    for (const auto& arc : network.arcs) {
      if (!compact || !arc.probability) continue;
      if (arc.from == Net::source) surplus[arc.to] -= *arc.probability;
      if (arc.to == Net::sink) surplus[arc.from] += *arc.probability;
    }
    for (const Index vertex : ids_below(surplus.size())) {
      const auto kind = network.vertices[vertex].kind;
      const bool no_row = kind == Net::Kind::terminal || (compact && kind == Net::Kind::transition);
      row_of.push_back(no_row ? no_index : problem.add_row(lp::Sense::equal, surplus[vertex]));
    }
    const std::vector<const typename Net::Arc*> likeliest = likeliest_branches();
    lp::ColumnId chosen = 0;  // the last arc without a probability, of which the next take shares
    for (const auto& arc : network.arcs) {
      const bool terminal = arc.from == Net::source || arc.to == Net::sink;
      if (compact && arc.probability) {
        column_of.push_back(no_index);
        if (terminal) continue;
        if constexpr (is_exact<Number>) {
          conserve(arc, chosen, *arc.probability);
        } else {
          take_share(arc, *likeliest[transition_of(arc)], chosen);
        }
        continue;
      }
      const lp::ColumnId flow = column_of.emplace_back(problem.add_column());
      conserve(arc, flow, Number(1));
      if (!arc.probability) {
        chosen = flow;
        continue;
      }
      const lp::RowId fixed =
          problem.add_row(lp::Sense::equal, terminal ? *arc.probability : Number(0));
      problem.add(fixed, flow, Number(1));
      if (!terminal) problem.add(fixed, chosen, -*arc.probability);
    }
  }

  /// Adds a row on the flow's cost in one structure.
  lp::RowId bound_cost(std::size_t structure, lp::Sense sense, const Number& bound) {
    const lp::RowId row = problem.add_row(sense, bound);
    for (const Index arc : ids_below(column_of.size())) {
      const auto& costs = network.arcs[arc].costs;
      if (!costs.empty()) problem.add(row, column_of[arc], costs[structure]);
    }
    return row;
  }
  void bound_costs(lp::Sense sense, const std::vector<Number>& by_structure) {
    for (const Index i : ids_below(by_structure.size())) bound_cost(i, sense, by_structure[i]);
  }

  /// Makes `factor` times the cost in one structure the objective.
  void minimize_cost(std::size_t structure, int factor = 1) {
    for (const Index arc : ids_below(column_of.size())) {
      const auto& costs = network.arcs[arc].costs;
      if (!costs.empty()) problem.set_cost(column_of[arc], Number(factor) * costs[structure]);
    }
  }

  /// Makes the mean of `value(target, state)` the objective, over where the flow stops.
  template <class Value>
  void minimize_over_coupling(const Value& value) {
    for (const Index arc : ids_below(column_of.size())) {
      const auto& from = network.vertices[network.arcs[arc].from];
      const auto& to = network.vertices[network.arcs[arc].to];
      if (from.kind == Net::Kind::state && to.kind == Net::Kind::lifting) {
        problem.set_cost(column_of[arc], value(to.state, from.state));
      }
    }
  }

  /// The rows of the states, or of the targets, in the order of their vertices.
  [[nodiscard]] std::vector<lp::RowId> rows_of(typename Net::Kind kind) const {
    std::vector<lp::RowId> rows;
    for (const Index vertex : ids_below(row_of.size())) {
      if (network.vertices[vertex].kind == kind) rows.push_back(row_of[vertex]);
    }
    return rows;
  }

  /// A point as a flow by arc. Arcs without a column get 0.
  [[nodiscard]] std::vector<Number> flow(const std::vector<Number>& point) const {
    std::vector<Number> by_arc;
    by_arc.reserve(column_of.size());
    for (const Index column : column_of) {
      by_arc.push_back(column == no_index ? Number(0) : point[column]);
    }
    return by_arc;
  }

  const Net& network;
  lp::Problem<Number> problem;
  std::vector<lp::RowId> row_of;        // by vertex
  std::vector<lp::ColumnId> column_of;  // by arc

 private:
  /// The vertex of which an arc is a branch, whichever way it runs.
  [[nodiscard]] Index transition_of(const typename Net::Arc& arc) const {
    return network.vertices[arc.from].kind == Net::Kind::transition ? arc.from : arc.to;
  }

  /// By vertex of a transition; only for an inexact type.
  [[nodiscard]] std::vector<const typename Net::Arc*> likeliest_branches() const {
    if (is_exact<Number>) return {};
    std::vector<const typename Net::Arc*> likeliest(network.vertices.size());
    for (const auto& arc : network.arcs) {
      const auto*& known = likeliest[transition_of(arc)];
      if (arc.probability && (known == nullptr || known->probability < arc.probability))
        known = &arc;
    }
    return likeliest;
  }

  void take_share(const typename Net::Arc& arc, const typename Net::Arc& likeliest,
                  lp::ColumnId chosen) {
    if (&arc == &likeliest) return conserve(arc, chosen, Number(1));
    const lp::ColumnId share = problem.add_column();
    conserve(arc, share, Number(1));
    conserve(likeliest, share, Number(-1));
    const lp::RowId fixed = problem.add_row(lp::Sense::equal, Number(0));
    problem.add(fixed, share, Number(1));
    problem.add(fixed, chosen, -arc.probability.value());
  }

  void conserve(const typename Net::Arc& arc, lp::ColumnId column, const Number& share) {
    if (row_of[arc.to] != no_index) problem.add(row_of[arc.to], column, share);
    if (row_of[arc.from] != no_index) problem.add(row_of[arc.from], column, -share);
  }
};

}  // namespace cpa::detail
