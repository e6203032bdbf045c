#pragma once

#include <functional>
#include <span>
#include <utility>
#include <vector>

#include <cpa/bisim/detail/step_graph.hpp>
#include <cpa/lp/problem.hpp>
#include <cpa/transition/detail/circulation.hpp>
#include <cpa/transition/lifting.hpp>

namespace cpa::detail {

/// What a defender has to match.
template <Scalar Number>
struct Challenge {
  /// A state of the challenger, or a block. Mass may start at an inner one but not end there.
  struct Target {
    Index key;
    Number mass;
    bool inner = false;
  };
  /// A step that the challenger may take from an inner target, on its way to the border.
  struct Move {
    Index from;
    TransitionId transition;
    std::vector<Branch<Number>> to;  // by position among the targets
  };

  ActionId action = tau;
  std::vector<Number> cost{};  // by structure
  std::vector<Target> targets{};
  std::vector<Move> moves{};
  Index least_height = 0;  // of the states that match a target, if that is known
};

/// A transition as a challenge, with `branches` for its own, perhaps lifted to blocks.
template <Scalar Number>
Challenge<Number> challenge_of(const System<Number>& system, TransitionId transition,
                               std::span<const StoredBranch> branches) {
  Challenge<Number> challenge{.action = system.table.action[transition]};
  for (const Index i : ids_below(system.structure_count())) {
    challenge.cost.push_back(system.cost(transition, i));
  }
  for (const StoredBranch branch : branches) {
    challenge.targets.push_back({branch.target, system.probability(branch)});
  }
  return challenge;
}

/// Whether the defender may stop in a state, to match the target with some key.
using Matches = std::function<bool(Index key, StateId state)>;

template <Scalar Number>
struct Answer {
  struct Flow {
    TransitionId transition;
    bool after;  // whether it is taken after the action
    Number amount;
  };
  /// From the key of a target to the state where the defender stops.
  std::vector<Weight<Number>> landings{};
  std::vector<Flow> flow{};
  std::vector<Flow> challenger_flow{};
};

/// `nodes` begins with the source and holds every head of `arcs`. `stops` are among them.
struct GraphPart {
  struct Stop {
    Index target;
    NodeId node;
  };
  std::vector<NodeId> nodes;
  std::vector<ArcId> arcs{};
  std::vector<Stop> stops{};
};

/// The LP for an answer within part of a step graph.
///
/// Rows: one for each node, then for each target, then for each structure. Columns: one for each
/// arc, then for each way to stop, then for each move.
template <Scalar Number>
struct AnswerLp {
  using Stop = GraphPart::Stop;

  AnswerLp(const StepGraph<Number>& its_graph, const Challenge<Number>& its_challenge,
           lp::Sense sense, GraphPart part)
      : graph(its_graph),
        challenge(its_challenge),
        nodes(std::move(part.nodes)),
        arcs(std::move(part.arcs)),
        stops(std::move(part.stops)),
        row_of(graph.node_count(), no_index) {
    for (const NodeId node : nodes) {
      row_of[node] = problem.add_row(lp::Sense::equal, Number(node == nodes.front() ? 1 : 0));
    }
    for (const auto& target : challenge.targets) problem.add_row(lp::Sense::equal, target.mass);
    for (const Number& bound : challenge.cost) problem.add_row(sense, bound);

    for (const ArcId arc : arcs) {
      const lp::ColumnId flow = problem.add_column();
      problem.add(row_of[graph.arc(arc).tail], flow, Number(1));
      graph.for_heads(arc,
                      [&](NodeId head, const Number& p) { problem.add(row_of[head], flow, -p); });
      for (const Index i : ids_below(challenge.cost.size())) {
        problem.add(cost_row(i), flow, graph.system().cost(graph.arc(arc).transition, i));
      }
    }
    for (const Stop stop : stops) {
      const lp::ColumnId mass = problem.add_column();
      problem.add(row_of[stop.node], mass, Number(1));
      problem.add(target_row(stop.target), mass, Number(1));
    }
    for (const auto& move : challenge.moves) {
      const lp::ColumnId flow = problem.add_column();
      problem.add(target_row(move.from), flow, Number(1));
      for (const auto& [to, p] : move.to) problem.add(target_row(to), flow, -p);
    }
  }

  [[nodiscard]] lp::RowId target_row(Index target) const { return size_of(nodes) + target; }
  [[nodiscard]] lp::RowId cost_row(Index structure) const {
    return target_row(size_of(challenge.targets)) + structure;
  }

  [[nodiscard]] FlowGraph flow_graph() const {
    FlowGraph flows{graph.node_count(), {nodes.front()}, {}};
    for (const lp::ColumnId column : ids_below(arcs.size())) {
      for (const NodeId head : graph.heads(arcs[column])) {
        flows.edges.push_back({column, graph.arc(arcs[column]).tail, head});
      }
    }
    return flows;
  }

  [[nodiscard]] Answer<Number> answer(const std::vector<Number>& point) const {
    Answer<Number> found;
    auto value = point.begin();
    for (const ArcId id : arcs) {
      const auto& arc = graph.arc(id);
      if (sign(*value) > 0)
        found.flow.push_back({arc.transition, graph.node(arc.tail).after, *value});
      ++value;
    }
    for (const auto [target, node] : stops) {
      if (sign(*value) > 0) {
        found.landings.push_back({challenge.targets[target].key, graph.node(node).state, *value});
      }
      ++value;
    }
    for (const auto& move : challenge.moves) {
      if (sign(*value) > 0) found.challenger_flow.push_back({move.transition, true, *value});
      ++value;
    }
    return found;
  }

  const StepGraph<Number>& graph;
  const Challenge<Number>& challenge;
  std::vector<NodeId> nodes;
  std::vector<ArcId> arcs;
  std::vector<Stop> stops;
  std::vector<lp::RowId> row_of;  // by node
  lp::Problem<Number> problem;
};

}  // namespace cpa::detail
