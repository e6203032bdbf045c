#pragma once

#include <concepts>
#include <cstddef>
#include <functional>
#include <map>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include <cpa/model/automaton.hpp>
#include <cpa/model/detail/assembler.hpp>
#include <cpa/model/detail/optional_members.hpp>
#include <cpa/support/control.hpp>
#include <cpa/support/monitor.hpp>

namespace cpa {

/// A transition between another program's states.
template <class State, Scalar Number = Rational>
struct ModelTransition {
  using state_type = State;
  using number_type = Number;
  struct Outcome {
    Number probability;
    State state;
  };

  /// Takes one cost for each structure, or none if all are 0.
  ModelTransition(std::string its_action, std::vector<Outcome> its_target,
                  std::vector<Number> its_costs = {})
      : action(std::move(its_action)), target(std::move(its_target)), costs(std::move(its_costs)) {}

  std::string action;
  std::vector<Outcome> target;
  std::vector<Number> costs;
};

namespace detail {

template <class Source>
using TransitionOf = std::remove_cvref_t<decltype(*std::begin(
    std::declval<decltype(std::declval<const Source&>().transitions(
        std::declval<const typename Source::State&>()))&>()))>;

template <class Source>
using NumberOf = typename TransitionOf<Source>::number_type;

template <class State>
concept Hashable = std::equality_comparable<State> && requires(const State& state) {
  { std::hash<State>()(state) } -> std::convertible_to<std::size_t>;
};

template <class State>
concept Ordered = requires(const State& state) {
  { state < state } -> std::convertible_to<bool>;
};

}  // namespace detail

/// A model that is given by its successor function. It has
///
///     using State = ...;           // with std::hash and ==, or else with <
///     initial_states() const;      // a range of State, or of vectors of ModelTransition::Outcome
///     transitions(State) const;    // a range of ModelTransition<State, Number>
///
/// and may have any of these, of which the first four give ranges of strings:
///
///     structures() const;          // the default is one, named "cost"
///     internal_actions() const;    // "tau" is internal anyway
///     external_actions() const;    // needed only for those that no reachable state enables
///     labels(State) const;
///     name(State) const;           // distinct strings; without it, states go by number
///
/// A member that is nearly one of these, such as one that is not const, does not compile.
template <class Source>
concept Model =
    (detail::Hashable<typename Source::State> || detail::Ordered<typename Source::State>) &&
    requires(const Source& source) { source.initial_states(); } &&
    std::same_as<detail::TransitionOf<Source>,
                 ModelTransition<typename Source::State, detail::NumberOf<Source>>>;

/// The reachable part of a `Model`.
template <class State, Scalar Number = Rational>
struct Explored {
  Automaton<Number> automaton;
  /// The model's own state for each of the automaton's.
  std::vector<State> states;
};

namespace detail {

/// Stops the compiler with one line that names what a type lacks to be a `Model`.
/// The return type is deduced, so that this error comes before any at the call.
template <class Source>
constexpr auto require_model() {
  constexpr bool has_state = requires { typename Source::State; };
  static_assert(has_state, "a model needs a public type State");
  if constexpr (has_state) {
    static_assert(Hashable<typename Source::State> || Ordered<typename Source::State>,
                  "a model's State needs std::hash and ==, or else <");
    static_assert(
        requires(const Source& source) { source.initial_states(); },
        "a model needs a public member initial_states() const");
    static_assert(Model<Source>,
                  "a model needs a public member transitions(State) const that gives a range of "
                  "cpa::ModelTransition<State, Number>");
  }
}

template <Model Source>
class Explorer {
 public:
  using State = typename Source::State;
  using Number = NumberOf<Source>;
  using Transition = TransitionOf<Source>;

  static_assert(std::is_void_v<decltype(require_no_near_miss(std::declval<Source&>(),
                                                             std::declval<State&>()))>);

  Explorer(const Source& source, std::size_t state_limit, const Control& control)
      : source_(source), state_limit_(state_limit), monitor_(control), out_(structures(source)) {}

  Explored<State, Number> run() && {
    monitor_.begin("exploration");
    declare_actions();
    for (const auto& start : source_.initial_states()) {
      monitor_.tick();
      if constexpr (std::convertible_to<decltype(start), State>) {
        out_.add_initial(Distribution<Number>::dirac(intern(start)));
      } else {
        out_.add_initial(resolve(start));
      }
    }
    for (StateId id = 0; id < states_.size(); ++id) {
      const State state = states_[id];  // a copy, since the list grows
      monitor_.tick(id);
      describe(id, state);
      for (const Transition& transition : source_.transitions(state)) add(id, transition);
    }
    monitor_.finish();
    return {std::move(out_).finish(states_.size(), std::move(names_).names()), std::move(states_)};
  }

 private:
  static std::vector<std::string> structures(const Source& source) {
    if constexpr (requires { source.structures(); }) {
      std::vector<std::string> names;
      for (const auto& name : source.structures()) names.emplace_back(name);
      return names;
    } else {
      return {"cost"};
    }
  }

  void declare_actions() {
    if constexpr (requires { source_.external_actions(); }) {
      for (const auto& name : source_.external_actions()) out_.action(name);
    }
    if constexpr (requires { source_.internal_actions(); }) {
      for (const auto& name : source_.internal_actions()) out_.declare(out_.action(name), true);
    }
  }

  void describe([[maybe_unused]] StateId id, [[maybe_unused]] const State& state) {
    if constexpr (requires { source_.labels(state); }) {
      for (const auto& label : source_.labels(state)) out_.add_label(out_.label(label), id);
    }
    if constexpr (requires { source_.name(state); }) {
      const std::string name(source_.name(state));
      if (names_.intern(name) != id) throw InvalidArgument("two states are named '" + name + "'");
    }
  }

  void add(StateId source, const Transition& transition) {
    monitor_.tick();
    try {
      out_.check_costs(transition.costs);
      out_.add_transition(source, out_.action(transition.action), resolve(transition.target),
                          out_.cost(transition.costs));
    } catch (const InvalidArgument& error) {
      const auto name = source < names_.size() ? names_.names()[source] : std::to_string(source);
      refuse_transition(name, transition.action, error);
    }
  }

  template <class Outcomes>
  Distribution<Number> resolve(const Outcomes& outcomes) {
    std::vector<Branch<Number>> branches;
    for (const auto& [probability, state] : outcomes) {
      if (probability != Number(0)) branches.push_back({intern(state), probability});
    }
    return Distribution<Number>(std::move(branches));
  }

  StateId intern(const State& state) {
    StateId id = 0;
    if constexpr (Hashable<State>) {
      const auto is_state = [&](StateId known) { return states_[known] == state; };
      id = ids_.insert(scramble(std::hash<State>()(state)), is_state).first;
    } else {
      id = ids_.try_emplace(state, size_of(states_)).first->second;
    }
    if (id < states_.size()) return id;
    if (id >= state_limit_) {
      throw InvalidArgument("the model has more than " + std::to_string(state_limit_) + " states");
    }
    states_.push_back(state);
    return id;
  }

  const Source& source_;
  std::size_t state_limit_;
  Monitor monitor_;
  Assembler<Number> out_;
  std::vector<State> states_;
  std::conditional_t<Hashable<State>, IdTable, std::map<State, StateId>> ids_;
  NamePool names_;
};

}  // namespace detail

/// Builds the reachable part of a model, breadth first. Throws `InvalidArgument` for a transition
/// that breaks a rule, and on finding more than `state_limit` states; and `Stopped` if `control`
/// asks.
template <Model Source>
Explored<typename Source::State, detail::NumberOf<Source>> explore(
    const Source& model, std::size_t state_limit = no_state, const Control& control = {}) {
  return detail::Explorer<Source>(model, state_limit, control).run();
}

template <Model Source>
Explored<typename Source::State, detail::NumberOf<Source>> explore(const Source& model,
                                                                   const Control& control) {
  return explore(model, no_state, control);
}

template <class Source>
auto explore(const Source& /*not_a_model*/, const auto&... /*rest*/)
  requires(!Model<Source>)
{
  detail::require_model<Source>();
}

}  // namespace cpa
