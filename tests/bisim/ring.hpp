#pragma once

#include <string>
#include <utility>

#include "support/channels.hpp"
#include "support/random.hpp"

namespace cpa::test {

/// A random walk on a ring with a few marked states, `copies` times over, and each copy's steps
/// lead into random copies. Internal steps form one large cycle.
inline Automaton<> tangled_ring(Random& random, int size, int copies) {
  AutomatonBuilder<> builder;
  const auto name = [&](int place, int copy) {
    return std::to_string(place % size * copies + copy);
  };
  const auto any = [&](int place) { return name(place, random.between(0, copies - 1)); };
  for (int place = 0; place < size; ++place) {
    const int jump = random.between(0, size - 1);
    const int cost = random.one_in(3) ? 1 : 0;
    const std::string action = random.one_in(8) ? "a" : "tau";
    const bool marked = random.one_in(10);
    for (int copy = 0; copy < copies; ++copy) {
      const std::string state = name(place, copy);
      builder.initial(state);
      builder.transition(state, "tau", {{{1, 3}, any(place + 1)}, {{2, 3}, any(jump)}}, {cost});
      builder.transition(state, action, {{{1, 2}, any(place + 2)}, {{1, 2}, "end"}});
      if (marked) builder.label("marked", {state});
    }
  }
  return std::move(builder).build();
}

}  // namespace cpa::test
