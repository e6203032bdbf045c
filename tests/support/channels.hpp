#pragma once

#include <string>

#include <cpa/model/builder.hpp>

namespace cpa::test {

/// The paper's WCC(hops, radius, success): a hop costs radius², sending and receiving cost 1.
inline Automaton<> wireless_channel(int hops, int radius, const Rational& success) {
  const auto hop = [](int i) { return "h" + std::to_string(i); };
  AutomatonBuilder<> builder;
  builder.internal("hop").transition("idle", "send", hop(0), {1});
  for (int i = 0; i < hops; ++i) {
    builder.transition(hop(i), "hop", {{success, hop(i + 1)}, {1 - success, hop(i)}},
                       {radius * radius});
  }
  return builder.transition(hop(hops), "receive", "idle", {1}).build();
}

}  // namespace cpa::test
