#pragma once

#include <optional>

#include <cpa/transition/evaluate.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"

namespace cpa::test {

/// Takes all transitions of a state, in equal parts.
inline MemorylessScheduler<> uniform_scheduler(const Automaton<>& model) {
  MemorylessScheduler<> scheduler(model);
  for (const StateId state : model.states()) {
    TransitionChoices<> choices;
    for (const TransitionId transition : model.transitions(state)) {
      choices.push_back({transition, Rational(1, model.transitions(state).size())});
    }
    scheduler.set(Phase::before, state, choices).set(Phase::after, state, choices);
  }
  return scheduler;
}

/// Keeps to the trace of `action`, but may get stuck before it.
inline MemorylessScheduler<> random_scheduler(Random& random, const Automaton<>& model,
                                              ActionId action) {
  MemorylessScheduler<> scheduler(model);
  for (const Phase phase : {Phase::before, Phase::after}) {
    const bool may_stop = phase == Phase::after || action == tau;
    for (const StateId state : model.states()) {
      TransitionChoices<> choices;
      int total = may_stop ? random.between(0, 1) : 0;
      for (const TransitionId transition : model.transitions(state)) {
        const ActionId own = model.action_of(transition);
        if (own != tau && (may_stop || own != action)) continue;
        const int weight = random.between(may_stop ? 0 : 1, 2);
        if (weight > 0) choices.push_back({transition, weight});
        total += weight;
      }
      for (auto& choice : choices) choice.probability /= total;
      scheduler.set(phase, state, choices);
    }
  }
  return scheduler;
}

inline std::optional<WeakTransition<>> random_transition(Random& random, const Automaton<>& model,
                                                         const Distribution<>& from,
                                                         ActionId action) {
  try {
    auto found = induced_transition(model, from, random_scheduler(random, model, action));
    if (found.action == action) return found;
  } catch (const InvalidArgument&) {
    return std::nullopt;
  }
  return std::nullopt;
}

inline void require_induced(const Automaton<>& model, const WeakTransition<>& claimed) {
  const auto actual = induced_transition(model, claimed.from, claimed.scheduler);
  REQUIRE(actual.action == claimed.action);
  REQUIRE(actual.target == claimed.target);
  REQUIRE(actual.costs == claimed.costs);
}

}  // namespace cpa::test
