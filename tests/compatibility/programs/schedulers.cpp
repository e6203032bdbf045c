// Writes schedulers of three kinds, and evaluates them.

#include <cstddef>

#include <cpa/transition/evaluate.hpp>
#include <cpa/transition/fragments.hpp>

#include "channel.hpp"
#include "checks.hpp"

namespace {

/// A scheduler with finite memory: it takes one transition at most three times.
struct ThreeTries {
  cpa::StateId source;
  cpa::TransitionId transition;

  [[nodiscard]] std::size_t memory_size() const { return 4; }
  [[nodiscard]] cpa::TransitionChoices<> choose(cpa::MemoryId tries, cpa::StateId state) const {
    if (state != source || tries == 3) return {};
    return {{transition, 1}};
  }
  [[nodiscard]] cpa::MemoryId update(cpa::MemoryId tries, cpa::ExecutionFragment::Move) const {
    return tries + 1;
  }
};

}  // namespace

int main() {
  Checks check;
  const auto wcc = channel(2, 5, {3, 4});
  const cpa::StateId h0 = wcc.state("h0");
  const cpa::StateId h1 = wcc.state("h1");
  const cpa::TransitionId hop = wcc.transitions(h0)[0];

  // Memoryless: hop whenever in h0, and stop elsewhere.
  const auto retry = cpa::MemorylessScheduler<>(wcc).set(cpa::Phase::before, h0, {{hop, 1}});
  const auto weak = cpa::induced_transition(wcc, h0, retry);
  check.equal("retrying reaches h1 with probability", weak.target.probability(h1), 1);
  check.equal("retrying costs", weak.cost(), {100, 3});

  const auto bounded = cpa::evaluate(wcc, h0, ThreeTries{h0, hop});
  check.holds("three tries stop almost surely", bounded.stops_almost_surely);
  check.equal("three tries reach h1 with probability", bounded.stops[1].probability, {63, 64});
  check.equal("three tries cost", bounded.costs[0].value(), {525, 16});

  // Any function of the history is a scheduler too. This one does the same as ThreeTries.
  const auto by_history = [&](const cpa::ExecutionFragment& history) -> cpa::TransitionChoices<> {
    if (history.last() != h0 || history.moves.size() == 3) return {};
    return {{hop, 1}};
  };
  const cpa::ActionId action = wcc.action("hop");
  const auto second_try = cpa::measure(wcc, h0, by_history, {h0, {{action, h0}, {action, h1}}});
  check.equal("the cone of h0 hop h0 hop h1", second_try.cone, {3, 16});
  check.equal("the cost of that ray", second_try.ray_cost, 50);
  const auto sums = cpa::sum_fragments(wcc, h0, by_history, 3);
  check.equal("the cost by rays", sums.ray_cost, {525, 16});
  check.equal("the cost by balls", sums.ball_cost, {525, 16});
  return check.exit_status();
}
