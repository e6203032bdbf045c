#pragma once

#include <string>
#include <type_traits>

#include <cpa/model/builder.hpp>

/// The paper's wireless channel WCC(hops, radius, success). A hop costs radius² and is retried
/// until it succeeds; sending and receiving cost 1.
template <cpa::Scalar Number = cpa::Rational>
cpa::Automaton<Number> channel(int hops, int radius, const std::type_identity_t<Number>& success) {
  const auto hop = [](int i) { return "h" + std::to_string(i); };
  const Number one(1);
  cpa::AutomatonBuilder<Number> builder;
  builder.internal("hop").transition("idle", "send", hop(0), {one});
  for (int i = 0; i < hops; ++i) {
    builder.transition(hop(i), "hop", {{success, hop(i + 1)}, {one - success, hop(i)}},
                       {Number(radius * radius)});
  }
  return builder.transition(hop(hops), "receive", "idle", {one}).build();
}
