#pragma once

#include <string>
#include <vector>

#include <cpa/model/builder.hpp>

#include "support/random.hpp"

// Automata to compose.

namespace cpa::test {

/// The two automata of the paper's composition figure. Every step costs 1.
inline std::vector<Automaton<>> composition_figure() {
  const auto build = [](const std::vector<std::vector<std::string>>& steps) {
    AutomatonBuilder<> builder;
    for (const auto& step : steps) builder.transition(step[0], step[1], step[2], {1});
    return builder.build();
  };
  return {build({{"s0", "tau", "t0"},
                 {"s0", "tau", "u0"},
                 {"t0", "a", "v0"},
                 {"u0", "a", "w0"},
                 {"v0", "tau", "x0"},
                 {"v0", "tau", "y0"},
                 {"w0", "tau", "z0"}}),
          build({{"s1", "tau", "t1"},
                 {"s1", "tau", "u1"},
                 {"t1", "a", "v1"},
                 {"u1", "a", "w1"},
                 {"v1", "tau", "x1"}})};
}

/// A small automaton whose external actions are exactly these, whether or not it uses them.
inline Automaton<> random_part(Random& random, const std::vector<std::string>& external,
                               int states = 3) {
  const auto any_state = [&] { return std::to_string(random.between(0, states - 1)); };
  AutomatonBuilder<> builder;
  builder.initial("0");
  for (const auto& action : external) builder.external(action);
  for (int state = 0; state < states; ++state) {
    builder.state(std::to_string(state));
    for (int count = random.between(1, 3); count > 0; --count) {
      const std::string action = random.one_in(2) ? "tau" : random.pick(external);
      const Rational first(random.between(1, 3), 3);
      builder.transition(std::to_string(state), action,
                         {{first, any_state()}, {1 - first, any_state()}}, {random.between(0, 2)});
    }
  }
  return builder.build();
}

}  // namespace cpa::test
