#pragma once

#include <utility>
#include <vector>

#include <cpa/bisim/step_condition.hpp>
#include <cpa/evidence/detail/checker/removals.hpp>
#include <cpa/transition/detail/circulation.hpp>

namespace cpa::detail {

/// The search for an answer as an LP over the checker's own graph, so that its duals are proofs.
///
/// Rows: the defender's nodes, the challenger's, then the structures. Columns: the live arcs, the
/// stops, then the challenger's moves.
struct DuelLp {
  DuelLp(const checker::Duel& its_duel, bool with_costs)
      : duel(its_duel),
        first_target(size_of(duel.defender.nodes)),
        first_cost(first_target + size_of(duel.challenger.nodes)) {
    for (const Index node : ids_below(first_target)) {
      problem.add_row(lp::Sense::equal, node == 0 ? 1 : 0);
    }
    for (const checker::Node& node : duel.challenger.nodes) {
      const auto found = duel.asked.target.find(node.first);
      problem.add_row(lp::Sense::equal, found == duel.asked.target.end() ? 0 : found->second);
    }
    const Index structures = with_costs ? size_of(duel.asked.cost) : 0;
    for (const Index i : ids_below(structures)) {
      problem.add_row(cost_sense(duel.rules.costs), duel.asked.cost[i]);
    }
    for (const checker::Arena::Arc& arc : duel.defender.arcs) {
      if (!arc.live) continue;
      const lp::ColumnId flow = add_flow(arc, 0);
      const std::vector<Rational> cost = duel.rules.cost(arc.transition);
      for (const Index i : ids_below(structures)) problem.add(first_cost + i, flow, cost[i]);
      transitions.push_back(arc.transition);
    }
    for (const auto& [theirs, ours] : duel.stops) {
      const lp::ColumnId mass = problem.add_column();
      problem.add(ours, mass, 1);
      problem.add(first_target + theirs, mass, 1);
    }
    for (const checker::Arena::Arc& move : duel.challenger.arcs) add_flow(move, first_target);
  }

  [[nodiscard]] proof::Dual dual(const std::vector<Rational>& by_row) const {
    proof::Dual found;
    for (const Index row : ids_below(by_row.size())) {
      if (row >= first_cost) {
        found.prices.push_back(-by_row[row]);
      } else if (by_row[row] != 0 && row >= first_target) {
        found.weights[duel.challenger.nodes[row - first_target]] = by_row[row];
      } else if (by_row[row] != 0) {
        found.potentials[duel.defender.nodes[row]] = -by_row[row];
      }
    }
    return found;
  }

  const checker::Duel& duel;
  Index first_target;
  Index first_cost;
  std::vector<TransitionId> transitions;  // by column, for the defender's arcs
  lp::Problem<> problem;

 private:
  lp::ColumnId add_flow(const checker::Arena::Arc& arc, Index first_row) {
    const lp::ColumnId flow = problem.add_column();
    problem.add(first_row + arc.tail, flow, 1);
    for (const auto& [head, p] : arc.heads) problem.add(first_row + head, flow, -p);
    return flow;
  }
};

/// The duals that show that a duel has no answer. Where the LP has a solution all the same, it
/// needs a circulation: a link then rules out the arcs that no solution uses, which cuts it off.
inline std::vector<proof::Dual> refute(checker::Duel& duel, SolverRef<Rational> solver) {
  std::vector<proof::Dual> chain;
  while (duel.prune()) {
    DuelLp lp(duel, true);
    lp::Solution<> solution = solver.solve(lp.problem);
    if (solution.status == lp::Status::optimal) {
      std::vector<Rational> flow = std::move(solution.values);
      while (widen_support(lp.problem, flow, solver)) {
      }
      bool has_unused = false;
      for (const lp::ColumnId arc : ids_below(lp.transitions.size())) {
        if (flow[arc] != 0) continue;
        lp.problem.set_cost(arc, -1);
        has_unused = true;
      }
      if (!has_unused) throw SolverError("a challenge that was refused has an answer");
      solution = solver.solve(lp.problem);
    }
    chain.push_back(lp.dual(solution.duals));
    if (duel.refuted_by(chain.back())) break;
  }
  return chain;
}

}  // namespace cpa::detail
