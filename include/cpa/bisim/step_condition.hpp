#pragma once

#include <cstddef>
#include <map>
#include <vector>

#include <cpa/bisim/options.hpp>
#include <cpa/lp/default_solver.hpp>
#include <cpa/lp/detail/solver_ref.hpp>
#include <cpa/transition/lifting.hpp>
#include <cpa/transition/min_cost_lp.hpp>

namespace cpa {
namespace detail {

inline lp::Sense cost_sense(Costs costs) {
  return costs == Costs::preserve ? lp::Sense::equal : lp::Sense::at_most;
}

template <Scalar Number>
bool meets(const Number& defender_cost, Costs costs, const Number& challenger_cost) {
  return costs == Costs::preserve ? same(defender_cost, challenger_cost)
                                  : !below(challenger_cost, defender_cost);
}

/// The three forms of the step condition, for one challenge.
template <Scalar Number, StateRelation Related>
struct StepCondition {
  const Automaton<Number>& automaton;
  TransitionId challenge;
  const Related& related;
  Costs costs;
  SolverRef<Number> solver;

  Distribution<Number> target = automaton.target_of(challenge);
  ActionId action = observed(automaton, automaton.action_of(challenge));
  IdRange<> structures = ids_below(costs == Costs::ignore ? 0 : automaton.structures().size());

  [[nodiscard]] bool has_action(TransitionId transition) const {
    return observed(automaton, automaton.action_of(transition)) == action;
  }

  [[nodiscard]] bool strong(StateId defender) const {
    for (const TransitionId answer : automaton.transitions(defender)) {
      bool fits = has_action(answer);
      for (const Index i : structures) {
        fits = fits && meets(automaton.cost_of(answer, i), costs, automaton.cost_of(challenge, i));
      }
      if (fits && lifts(target, automaton.target_of(answer), related)) return true;
    }
    return false;
  }

  /// A weight for each transition, and a weighting function from the target to their mixture.
  [[nodiscard]] bool strong_prob(StateId defender) const {
    lp::Problem<Number> problem;
    for (const Index i : structures) {
      problem.add_row(cost_sense(costs), automaton.cost_of(challenge, i));
    }
    std::map<StateId, lp::RowId> reached;
    for (const TransitionId answer : automaton.transitions(defender)) {
      if (!has_action(answer)) continue;
      const lp::ColumnId weight = problem.add_column();
      for (const Index i : structures) problem.add(i, weight, automaton.cost_of(answer, i));
      for (const auto& [v, probability] : automaton.branches_of(answer)) {
        if (!reached.contains(v)) reached[v] = problem.add_row(lp::Sense::equal, Number(0));
        problem.add(reached[v], weight, -probability);
      }
    }
    for (const auto& [u, mass] : target) {
      const lp::RowId sent = problem.add_row(lp::Sense::equal, mass);
      for (const auto& [v, received] : reached) {
        if (!related(u, v)) continue;
        const lp::ColumnId moved = problem.add_column();
        problem.add(sent, moved, Number(1));
        problem.add(received, moved, Number(1));
      }
    }
    return solver.solve(problem).status == lp::Status::optimal;
  }

  [[nodiscard]] bool weak(StateId defender) const {
    const auto network = build_network(automaton, defender, action, target, related);
    lp::Problem<Number> problem;
    add_flow(problem, network);
    for (const Index i : structures) {
      bound_cost(problem, network, i, cost_sense(costs), automaton.cost_of(challenge, i));
    }
    // Dropping a circulation never raises the cost, so only an equation can be met by one.
    if (costs != Costs::preserve) return solver.solve(problem).status == lp::Status::optimal;
    return scheduler_flow(std::move(problem), flow_graph(network), solver).has_value();
  }
};

}  // namespace detail

namespace reference {

/// The step condition: whether `defender` answers the transition `challenge`, s -a-> μ, with an
/// `options.step` to some ν with μ L(R) ν. Its cost must be equal under `Costs::preserve`, and no
/// greater under the other conditions, in all structures at once.
template <Scalar Number, StateRelation Related, SolverFor<Number> Solver = DefaultSolver>
bool can_answer(const Automaton<Number>& automaton, StateId defender, TransitionId challenge,
                const Related& related, const Options& options = {}, const Solver& solver = {}) {
  if (defender >= automaton.state_count() || challenge >= automaton.transition_count()) {
    throw InvalidArgument("the automaton has no such state or transition");
  }
  const detail::StepCondition<Number, Related> condition{
      automaton, challenge, related, options.costs, detail::SolverRef<Number>(solver)};
  if (options.step == Step::strong) return condition.strong(defender);
  if (options.step == Step::strong_prob) return condition.strong_prob(defender);
  return condition.weak(defender);
}

}  // namespace reference
}  // namespace cpa
