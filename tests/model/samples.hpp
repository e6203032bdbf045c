#pragma once

#include <string>
#include <vector>

#include <cpa/model/builder.hpp>

#include "support/catch.hpp"
#include "support/channels.hpp"

namespace cpa::test {

using Names = std::vector<std::string>;

inline Automaton<> two_structures() {
  return AutomatonBuilder<>({"time", "energy"})
      .state("lost")
      .transition("s", "a", {{{1, 4}, "t"}, {{1, 2}, "s"}, {{1, 4}, "t"}, {0, "lost"}}, {1, 2})
      .transition("t", "b", "s")
      .transition("s", "c", "t", {3, 2})
      .label("goal", {"t", "lost"})
      .label("busy", {"t", "s"})
      .external("never")
      .build();
}

inline Automaton<> one_step(const std::string& action, const Rational& cost) {
  return AutomatonBuilder<>().transition("s", action, "t", {cost}).build();
}

}  // namespace cpa::test
