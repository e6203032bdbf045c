// A model with its own state type and successor function goes straight into compare and minimize.

#include <compare>
#include <vector>

#include <cpa/bisim/foreign_model.hpp>
#include <cpa/model/builder.hpp>

#include "checks.hpp"

namespace {

/// Knuth and Yao's die: toss a coin, at cost 1, until the tosses give a fair number from 0 to 5.
struct CoinDie {
  struct State {
    int value = 0;  // uniform below `range`
    int range = 1;
    auto operator<=>(const State&) const = default;
  };
  using Transition = cpa::ModelTransition<State>;

  [[nodiscard]] std::vector<State> initial_states() const { return {State()}; }

  [[nodiscard]] std::vector<Transition> transitions(State state) const {
    if (state.range == 6) return {{state.value == 5 ? "six" : "other", {{1, State()}}}};
    const auto toss = [&](int bit) -> State {
      const State next{2 * state.value + bit, 2 * state.range};
      if (next.range < 6) return next;
      return next.value < 6 ? State{next.value, 6} : State{next.value - 6, next.range - 6};
    };
    return {{"tau", {{{1, 2}, toss(0)}, {{1, 2}, toss(1)}}, {1}}};
  }
};

}  // namespace

int main() {
  Checks check;
  const auto result = cpa::minimize(CoinDie(), {.step = cpa::Step::strong});
  check.equal("states", result.states.size(), 13);
  check.equal("classes", result.quotient.state_count(), 7);

  check.holds("the die is bisimilar to its quotient",
              cpa::compare(CoinDie(), result.quotient).related);

  // An observer who may act between tosses can tell the coins from a single throw.
  const auto die = cpa::AutomatonBuilder<>()
                       .transition("hand", "tau", {{{1, 6}, "won"}, {{5, 6}, "lost"}})
                       .transition("won", "six", "hand")
                       .transition("lost", "other", "hand")
                       .build();
  check.holds("it differs from a real die",
              !cpa::compare(CoinDie(), die, {.costs = cpa::Costs::ignore}).related);
  return check.exit_status();
}
