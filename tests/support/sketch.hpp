#pragma once

#include <string>
#include <utility>
#include <vector>

#include <cpa/model/automaton.hpp>

#include "support/effort.hpp"
#include "support/random.hpp"

namespace cpa::test {

/// A small random model that can be edited. Unrelated random models are almost never bisimilar, so
/// a pair is one sketch and a few edits of it, most of which keep some of the relations.
struct Sketch {
  struct Transition {
    StateId source;
    std::string action;
    std::vector<Branch<>> target;
    std::vector<Rational> costs;
  };

  StateId state_count = 0;
  std::size_t structure_count = 1;
  bool extreme = false;  // whether some numbers are within 1e-30 of others
  /// Unless it is empty, many probabilities and costs are scaled by these powers of ten.
  std::vector<int> exponents{};
  std::vector<Transition> transitions;
  std::vector<StateId> goal;
  std::vector<std::vector<Branch<>>> initial;

  /// Has the external actions "a" and "b", whether it uses them or not.
  static Sketch draw(Random& random, int max_states, bool allow_extreme = true);
  /// With rare events on internal cycles, and numbers from 10^-`most_digits` to 10^`most_digits`.
  static Sketch draw_with_rare_events(Random& random, int max_states, int most_digits = 300);
  [[nodiscard]] Sketch edited(Random& random) const;
  /// The same model with states renamed and everything reordered.
  [[nodiscard]] Sketch shuffled(Random& random) const;
  [[nodiscard]] Automaton<> build() const;
};

/// Two edits of one sketch.
std::pair<Automaton<>, Automaton<>> random_pair(Random& random, int max_states,
                                                bool allow_extreme = true);
std::pair<Automaton<>, Automaton<>> random_pair(Random& random, const Sketch& sketch);

}  // namespace cpa::test
