// Three short hops or two long ones? Builds both channels and decides which is cheaper.

#include <iostream>
#include <string>

#include <cpa/bisim/compare.hpp>
#include <cpa/model/builder.hpp>

namespace {

cpa::Automaton<> channel(int hops, int radius) {
  const auto relay = [](int i) { return "h" + std::to_string(i); };
  const cpa::Rational half(1, 2);
  cpa::AutomatonBuilder<> builder;
  builder.internal("hop").transition("idle", "send", relay(0), {1});
  for (int i = 0; i < hops; ++i) {
    builder.transition(relay(i), "hop", {{half, relay(i + 1)}, {half, relay(i)}},
                       {radius * radius});
  }
  return builder.transition(relay(hops), "receive", "idle", {1}).build();
}

}  // namespace

int main() try {
  const cpa::Options stepwise{.costs = cpa::Costs::stepwise};
  const bool cheaper = cpa::compare(channel(3, 2), channel(2, 3), stepwise).related;
  const bool dearer = cpa::compare(channel(2, 3), channel(3, 2), stepwise).related;
  std::cout << std::boolalpha << "three hops are no dearer: " << cheaper
            << "\ntwo hops are no dearer: " << dearer << '\n';
  return cheaper && !dearer ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
