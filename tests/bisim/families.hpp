#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include <cpa/bisim/minimize.hpp>
#include <cpa/model/builder.hpp>

#include "support/random.hpp"

// Models whose internal steps go far, and a count of the work that minimising takes.

namespace cpa::test {

/// A walk by these offsets, which stops where it passes either end. At a wall it may go back, or
/// take a visible action.
inline Automaton<> walk(int length, const std::vector<int>& offsets, bool has_wall = false) {
  AutomatonBuilder<> builder;
  for (int place = 1; place < length; ++place) {
    std::vector<AutomatonBuilder<>::NamedBranch> target;
    target.reserve(offsets.size());
    for (const int offset : offsets) {
      target.push_back({Rational(1, static_cast<int>(offsets.size())),
                        std::to_string(std::clamp(place + offset, 0, length))});
    }
    builder.transition(std::to_string(place), "tau", target);
  }
  if (has_wall) builder.transition("0", "tau", "1").transition("0", "a", "out");
  return builder.label("won", {std::to_string(length)}).build();
}

/// An internal chain. Each link has an exit with an action of its own, or else a visible way on.
inline Automaton<> chain_with_exits(int length, bool own_actions) {
  AutomatonBuilder<> builder;
  for (int link = 0; link < length; ++link) {
    const std::string here = std::to_string(link);
    const std::string next = std::to_string(link + 1);
    builder.transition(here, "tau", next);
    builder.transition(here, own_actions ? "a" + here : "a", own_actions ? "end" : next);
  }
  return std::move(builder).build();
}

/// Most steps are free, internal and short, so they form chains and cycles that may leak.
inline Automaton<> mostly_inert(Random& random, int states, int most_choices) {
  AutomatonBuilder<> builder({"time", "energy"});
  const int ahead = random.between(1, 3);
  const int back = random.between(0, ahead);
  const int rarity = random.between(2, 12);
  const auto seldom = [&] { return random.between(1, rarity) == 1; };
  for (int state = 0; state < states; ++state) {
    const std::string here = std::to_string(state);
    const auto near = [&] {
      return std::to_string(std::clamp(state + random.between(-back, ahead), 0, states - 1));
    };
    builder.initial(here);
    if (seldom()) builder.label("marked", {here});
    for (int left = random.one_in(12) ? 0 : random.between(1, most_choices); left > 0; --left) {
      const std::string action = seldom() && random.one_in(2) ? "a" : "tau";
      const Rational p(1, random.between(1, 3));
      const std::string first = near();
      const std::vector<Rational> cost{seldom() ? 1 : 0, seldom() && random.one_in(3) ? 2 : 0};
      builder.transition(here, action, {{p, first}, {1 - p, near()}}, cost);
    }
  }
  return std::move(builder).build();
}

struct Effort {
  std::vector<StateId> state_map;
  std::size_t classes;
  detail::Work work;
  std::size_t lps;
};

inline Effort effort_to_minimize(const Automaton<>& model, const Options& options,
                                 const std::vector<detail::Shortcut>& off = {}) {
  detail::Monitor monitor;
  for (const auto shortcut : off) monitor.shortcuts.set(shortcut, detail::Shortcuts::Mode::off);
  const DefaultSolver solver;
  auto result = detail::reduce<Rational>(model, options, {solver, monitor});
  return {std::move(result.state_map), result.quotient.state_count(), monitor.work(),
          monitor.finish().lps_solved};
}

}  // namespace cpa::test
