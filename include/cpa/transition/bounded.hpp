#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <cpa/transition/detail/unrolling.hpp>
#include <cpa/transition/queries.hpp>

namespace cpa {

/// A finite-memory scheduler that counts steps: it follows `by_step[i]` in step i, and then stops.
template <Scalar Number = Rational>
struct CountingScheduler {
  std::vector<MemorylessScheduler<Number>> by_step;

  // The memory is twice the step, plus the phase.
  [[nodiscard]] std::size_t memory_size() const { return 2 * by_step.size() + 2; }
  [[nodiscard]] TransitionChoices<Number> choose(MemoryId memory, StateId state) const {
    if (memory / 2 >= by_step.size()) return {};
    return by_step[memory / 2].choose(memory % 2, state);
  }
  [[nodiscard]] MemoryId update(MemoryId memory, ExecutionFragment::Move move) const {
    if (memory / 2 >= by_step.size()) return memory;
    return 2 * (memory / 2 + 1) + by_step[memory / 2].update(memory % 2, move);
  }
};

/// A weak transition that surely ends within a number of steps.
template <Scalar Number = Rational>
struct BoundedTransition {
  Distribution<Number> target;
  /// The expected cost, where step i, counted from 0, weighs discount^i.
  Number discounted_cost;
  CountingScheduler<Number> scheduler;
};

/// Among the weak transitions that answer the query in at most `max_steps` steps, the visible one
/// included, one of least discounted cost. Its LP is up to `max_steps` times the size of the model.
template <Scalar Number, class Solver = DefaultSolver>
std::optional<BoundedTransition<Number>> cheapest_bounded_transition(
    const Automaton<Number>& automaton, const detail::Given<TransitionQuery<Number>>& query,
    std::size_t max_steps, const detail::Given<Number>& discount = Number(1),
    const Solver& solver = {}, const Control& control = {}) {
  detail::Unrolling<Number> unrolled(automaton, query, max_steps, discount, control);
  const auto found = unrolled.cheapest(0, solver);
  if (!found) return std::nullopt;
  CountingScheduler<Number> scheduler;
  for (const auto& [where, copies] : found->scheduler.table()) {
    const auto [phase, copy] = where;
    TransitionChoices<Number> choices = copies;
    for (auto& choice : choices) choice.transition = unrolled.transition_of(choice.transition);
    const std::size_t step = unrolled.step_of(copy);
    while (scheduler.by_step.size() <= step) scheduler.by_step.emplace_back(automaton);
    scheduler.by_step[step].set(phase, unrolled.state_of(copy), std::move(choices));
  }
  return BoundedTransition<Number>{
      found->target.mapped([&](StateId copy) { return unrolled.state_of(copy); }), found->cost(),
      std::move(scheduler)};
}

}  // namespace cpa
