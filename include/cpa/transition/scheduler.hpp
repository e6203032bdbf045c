#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <map>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include <cpa/model/automaton.hpp>
#include <cpa/transition/network.hpp>

namespace cpa {

/// A finite execution fragment s0 a1 s1 ... an sn. Its length is the number of moves.
struct ExecutionFragment {
  struct Move {
    ActionId action;
    StateId state;
  };
  StateId first = 0;
  std::vector<Move> moves{};

  [[nodiscard]] StateId last() const { return moves.empty() ? first : moves.back().state; }
};

template <Scalar Number = Rational>
struct TransitionChoice {
  TransitionId transition = 0;
  Number probability{1};
  friend bool operator==(const TransitionChoice&, const TransitionChoice&) = default;
};

/// What a scheduler does in a state. It stops with the probability that the choices leave over.
template <Scalar Number = Rational>
using TransitionChoices = std::vector<TransitionChoice<Number>>;

/// The paper's scheduler: a function of the whole history, such as a lambda.
template <class Policy, class Number>
concept HistoryScheduler = requires(const Policy& scheduler, const ExecutionFragment& history) {
  { scheduler(history) } -> std::convertible_to<TransitionChoices<Number>>;
};

using MemoryId = std::uint32_t;

/// A scheduler that keeps of the history only a number below `memory_size()`, which starts as 0.
/// `update` gives that number after a move.
template <class Policy, class Number>
concept FiniteMemoryScheduler = requires(const Policy& scheduler, MemoryId memory, StateId state,
                                         ExecutionFragment::Move move) {
  { scheduler.memory_size() } -> std::convertible_to<std::size_t>;
  { scheduler.choose(memory, state) } -> std::convertible_to<TransitionChoices<Number>>;
  { scheduler.update(memory, move) } -> std::convertible_to<MemoryId>;
};

template <class Policy, class Number>
concept Scheduler = HistoryScheduler<Policy, Number> || FiniteMemoryScheduler<Policy, Number>;

/// Whether the visible action of a weak transition has happened. Without one, it never does.
enum class Phase : MemoryId { before, after };

/// A randomised scheduler that looks only at the state and the phase. Every weak transition has
/// one, at every cost that any scheduler gives it.
template <Scalar Number = Rational>
class MemorylessScheduler {
 public:
  using Table = std::map<std::pair<Phase, StateId>, TransitionChoices<Number>>;

  /// The scheduler that always stops.
  explicit MemorylessScheduler(const Automaton<Number>& automaton)
      : internal_(detail::Access::data(automaton).internal) {}

  MemorylessScheduler& set(Phase phase, StateId state, TransitionChoices<Number> choices) {
    table_[{phase, state}] = std::move(choices);
    return *this;
  }
  [[nodiscard]] TransitionChoices<Number> choices(Phase phase, StateId state) const {
    const auto found = table_.find({phase, state});
    return found == table_.end() ? TransitionChoices<Number>() : found->second;
  }
  /// All that has been set.
  [[nodiscard]] const Table& table() const { return table_; }

  [[nodiscard]] std::size_t memory_size() const { return 2; }
  [[nodiscard]] TransitionChoices<Number> choose(MemoryId memory, StateId state) const {
    return choices(static_cast<Phase>(memory), state);
  }
  [[nodiscard]] MemoryId update(MemoryId memory, ExecutionFragment::Move move) const {
    if (move.action >= internal_.size()) {
      throw InvalidArgument("the scheduler is for a model without action " +
                            std::to_string(move.action));
    }
    return internal_[move.action] ? memory : static_cast<MemoryId>(Phase::after);
  }

 private:
  std::vector<bool> internal_;  // by action
  Table table_;
};

/// An argument that is a distribution, for which a single state may stand.
template <Scalar Number = Rational>
struct StateOrDistribution : Distribution<Number> {
  StateOrDistribution(StateId state) : Distribution<Number>(Distribution<Number>::dirac(state)) {}
  StateOrDistribution(Distribution<Number> distribution)
      : Distribution<Number>(std::move(distribution)) {}
  StateOrDistribution(std::initializer_list<Branch<Number>> branches)
      : Distribution<Number>(branches) {}
};

namespace detail {

/// Leaves the number type to be deduced from the automaton, so that arguments convert.
template <class Type>
using Given = std::type_identity_t<Type>;

template <Scalar Number>
void require_structure(const Automaton<Number>& automaton, std::size_t structure) {
  if (structure > 0 && structure >= automaton.structures().size()) {
    refuse_unknown("cost structure", std::to_string(structure), automaton.structures());
  }
}

template <Scalar Number>
void require_transition(const Automaton<Number>& automaton, TransitionId transition) {
  if (transition >= automaton.transition_count()) {
    throw InvalidArgument("unknown transition " + std::to_string(transition) + "; the model has " +
                          std::to_string(automaton.transition_count()) + " transitions");
  }
}

template <Scalar Number>
void require_discount(const Number& discount) {
  if (!(Number(0) <= discount && discount <= Number(1))) {
    throw InvalidArgument("the discount " + to_string(discount) + " is not between 0 and 1");
  }
}

/// A scheduler's answer, checked: every choice has a positive probability.
template <Scalar Number>
struct Decision {
  TransitionChoices<Number> choices;
  Number stop;
};

template <Scalar Number>
Decision<Number> checked_decision(const Automaton<Number>& automaton, StateId state,
                                  TransitionChoices<Number> choices) {
  const auto refuse = [&](const std::string& what) {
    throw InvalidArgument("in state " + automaton.state_name(state) + " the scheduler " + what);
  };
  Number sum(0);
  for (const auto& [transition, probability] : choices) {
    require_transition(automaton, transition);
    if (automaton.source_of(transition) != state) {
      refuse("chooses a transition of state " +
             automaton.state_name(automaton.source_of(transition)));
    }
    if (!(Number(0) <= probability))
      refuse("has the negative probability " + to_string(probability));
    sum += probability;
  }
  if (below(Number(1), sum)) refuse("has probabilities that sum to " + to_string(sum));
  std::erase_if(choices, [](const auto& choice) { return choice.probability == Number(0); });
  return {std::move(choices), same(sum, Number(1)) ? Number(0) : Number(Number(1) - sum)};
}

template <class Policy>
MemoryId updated_memory(const Policy& scheduler, MemoryId memory, ExecutionFragment::Move move) {
  const MemoryId next = scheduler.update(memory, move);
  if (next >= static_cast<std::size_t>(scheduler.memory_size())) {
    throw InvalidArgument("the scheduler's memory " + std::to_string(next) +
                          " is not below its size " + std::to_string(scheduler.memory_size()));
  }
  return next;
}

}  // namespace detail
}  // namespace cpa
