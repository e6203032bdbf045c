#pragma once

#include <utility>
#include <vector>

#include <cpa/bisim/detail/core/cost_condition.hpp>
#include <cpa/evidence/detail/checker/removals.hpp>
#include <cpa/lp/exact_simplex.hpp>
#include <cpa/transition/detail/circulation.hpp>

// The duals of a network that is built from the checker's own graphs are proofs for it.

namespace cpa::detail {

/// After the source and the sink, its vertices begin with the defender's nodes and then the
/// challenger's. Its arcs begin with the stops. Costs are those of the structures that count.
template <Scalar Number>
Network<Number> network_of(const checker::AnswerSpace& space) {
  NetworkBuilder<Number> builder;
  std::vector<Index> ours;
  std::vector<Index> theirs;
  for (const auto& [state, phase] : space.defender.nodes) {
    ours.push_back(builder.add_state(state, phase == proof::after));
  }
  for (const auto& node : space.challenger.nodes) theirs.push_back(builder.add_lifting(node.first));
  for (const auto& [u, v] : space.stops) builder.add_arc(ours[v], theirs[u]);
  builder.add_arc(Network<Number>::source, ours[0], Number(1));
  Index start = 0;
  for (const auto& target : space.asked.target) {
    builder.add_arc(theirs[start++], Network<Number>::sink, target.second);
  }
  for (const auto& arc : space.defender.arcs) {
    if (!arc.live) continue;
    builder.add_transition(ours[arc.tail], arc.transition, space.rules.cost(arc.transition));
    for (const auto& [head, p] : arc.heads) builder.add_branch(ours[head], p);
  }
  for (const auto& move : space.challenger.arcs) {
    builder.add_transition(theirs[move.tail], move.transition);
    for (const auto& [head, p] : move.heads) builder.add_branch(theirs[head], p);
  }
  return std::move(builder).finish();
}

/// The duals that show that no answer is left. Where the LP has a solution all the same, it needs a
/// circulation: a link then rules out the transitions that no solution uses, which cuts it off.
template <Scalar Number>
std::vector<proof::Dual> refute(checker::AnswerSpace& space, SolverRef<Number> solver) {
  std::vector<proof::Dual> chain;
  while (space.prune()) {
    const Network<Number> network = network_of<Number>(space);
    FlowLp<Number> lp(network);
    lp.bound_costs(cost_sense(space.rules.costs), space.asked.cost);
    lp::Solution<Number> solution = solver.solve(lp.problem);
    if (solution.status == lp::Status::optimal) {
      const auto flow = lp.flow(point_of_largest_support(lp.problem, solver).value());
      bool has_unused = false;
      for (const Index id : ids_below(flow.size())) {
        const auto& arc = network.arcs[id];
        if (network.vertices[arc.to].kind != Network<Number>::Kind::transition) continue;
        if (arc.probability || flow[id] != 0) continue;
        lp.problem.set_cost(lp.column_of[id], -1);
        has_unused = true;
      }
      if (!has_unused) throw SolverError("a challenge that was refused has an answer");
      solution = solver.solve(lp.problem);
    }
    if (solution.duals.size() != lp.problem.rows().size()) {
      solution = ExactSimplex().solve(lp.problem, solution.basis);  // not every policy gives them
    }
    proof::Dual& dual = chain.emplace_back();
    auto y = solution.duals.begin();
    for (const checker::Node& node : space.defender.nodes) dual.potentials[node] = *y++;
    for (const checker::Node& node : space.challenger.nodes) dual.weights[node] = *y++;
    for (; y != solution.duals.end(); ++y) dual.prices.push_back(-*y);
    for (proof::Table* table : {&dual.potentials, &dual.weights}) {
      std::erase_if(*table, [](const auto& entry) { return entry.second == 0; });
    }
    if (space.refuted_by(dual)) break;
  }
  return chain;
}

}  // namespace cpa::detail
