#pragma once

#include <concepts>
#include <utility>
#include <vector>

#include <cpa/bisim/compare.hpp>
#include <cpa/bisim/minimize.hpp>
#include <cpa/model/explore.hpp>

// `compare` and `minimize` for models that are given by their successor functions.

namespace cpa {

template <class State, Scalar Number = Rational>
struct ModelMinimization : Minimization<Number> {
  /// The model's reachable states: `states[i]` is in the quotient's state `state_map[i]`.
  std::vector<State> states;
};

template <Model Source, SolverFor<detail::NumberOf<Source>> Solver = DefaultSolver>
ModelMinimization<typename Source::State, detail::NumberOf<Source>> minimize(
    const Source& model, const Options& options = {}, const Solver& solver = {}) {
  auto explored = explore(model);
  return {minimize(explored.automaton, options, solver), std::move(explored.states)};
}

template <Model Left, Model Right, SolverFor<detail::NumberOf<Left>> Solver = DefaultSolver>
  requires std::same_as<detail::NumberOf<Left>, detail::NumberOf<Right>>
Comparison compare(const Left& left, const Right& right, const Options& options = {},
                   const Solver& solver = {}) {
  return compare(explore(left).automaton, explore(right).automaton, options, solver);
}

template <Model Left, SolverFor<detail::NumberOf<Left>> Solver = DefaultSolver>
Comparison compare(const Left& left, const Automaton<detail::NumberOf<Left>>& right,
                   const Options& options = {}, const Solver& solver = {}) {
  return compare(explore(left).automaton, right, options, solver);
}

template <Model Right, SolverFor<detail::NumberOf<Right>> Solver = DefaultSolver>
Comparison compare(const Automaton<detail::NumberOf<Right>>& left, const Right& right,
                   const Options& options = {}, const Solver& solver = {}) {
  return compare(left, explore(right).automaton, options, solver);
}

}  // namespace cpa
