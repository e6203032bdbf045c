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

namespace detail {

template <class Source>
concept IsAutomaton = std::derived_from<Source, Automaton<typename Source::number_type>>;

/// Enough like a model that `explore` should say what it lacks.
template <class Source>
concept MeantAsModel =
    !IsAutomaton<Source> &&
    (requires { typename Source::State; } || requires(Source& source) { source.initial_states(); });

template <class Source>
decltype(auto) as_automaton(const Source& source, const Control& control) {
  if constexpr (IsAutomaton<Source>) {
    return source;
  } else {
    return Automaton(explore(source, control).automaton);
  }
}

}  // namespace detail

/// Gives a `ModelMinimization`.
template <detail::MeantAsModel Source, class Solver = DefaultSolver>
auto minimize(const Source& model, const Options& options = {}, const Solver& solver = {}) {
  auto explored = explore(model, Control(options));
  return ModelMinimization<typename Source::State, detail::NumberOf<Source>>{
      minimize(explored.automaton, options, solver), std::move(explored.states)};
}

/// Each side is a `Model` or an `Automaton`, and both have one number type.
template <class Left, class Right, class Solver = DefaultSolver>
  requires detail::MeantAsModel<Left> || detail::MeantAsModel<Right>
Comparison compare(const Left& left, const Right& right, const Options& options = {},
                   const Solver& solver = {}) {
  return compare(detail::as_automaton(left, options), detail::as_automaton(right, options), options,
                 solver);
}

}  // namespace cpa
