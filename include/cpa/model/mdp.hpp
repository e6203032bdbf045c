#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include <cpa/model/automaton.hpp>

namespace cpa {

/// A Markov decision process with rewards: a cost automaton with one initial distribution, in which
/// a state and an action fix the transition. Its rewards are the automaton's costs.
template <Scalar Number = Rational>
class Mdp {
 public:
  /// Throws `InvalidArgument` if the automaton is no MDP, as a product of MDPs need not be.
  explicit Mdp(Automaton<Number> automaton) : automaton_(std::move(automaton)) {
    if (automaton_.initial().size() != 1) {
      throw InvalidArgument("an MDP has one initial distribution, not " +
                            std::to_string(automaton_.initial().size()));
    }
    std::vector<StateId> last_source(automaton_.actions().size(), no_state);
    for (const StateId state : automaton_.states()) {
      for (const TransitionId transition : automaton_.transitions(state)) {
        const ActionId action = automaton_.action_of(transition);
        if (std::exchange(last_source[action], state) != state) continue;
        throw InvalidArgument("the model is no MDP: state " + automaton_.state_name(state) +
                              " has two '" + automaton_.actions()[action] + "' transitions");
      }
    }
  }

  [[nodiscard]] const Automaton<Number>& automaton() const { return automaton_; }
  [[nodiscard]] const Distribution<Number>& initial() const { return automaton_.initial().front(); }

  /// Throws `InvalidArgument` unless the state enables the action.
  [[nodiscard]] TransitionId transition(StateId state, ActionId action) const {
    if (state >= automaton_.state_count()) {
      throw InvalidArgument("unknown state " + std::to_string(state));
    }
    if (action >= automaton_.actions().size()) {
      throw InvalidArgument("unknown action " + std::to_string(action));
    }
    for (const TransitionId candidate : automaton_.transitions(state)) {
      if (automaton_.action_of(candidate) == action) return candidate;
    }
    throw InvalidArgument("state " + automaton_.state_name(state) + " does not enable '" +
                          automaton_.actions()[action] + "'");
  }

 private:
  Automaton<Number> automaton_;
};

}  // namespace cpa
