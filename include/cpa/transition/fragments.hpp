#pragma once

#include <cstddef>
#include <map>
#include <utility>
#include <vector>

#include <cpa/transition/scheduler.hpp>

// The paper's definitions on execution fragments, to the letter and for any scheduler.

namespace cpa {

/// What a scheduler makes of one finite execution fragment α.
template <Scalar Number = Rational>
struct FragmentMeasure {
  /// The probability of the cone of α: that an execution begins with it.
  Number cone{0};
  /// The probability of α itself: that an execution stops there.
  Number stop{0};
  /// The expected cost of all of α, given that it happens. The cost of a weak transition by rays is
  /// the sum of `ray_cost * stop`.
  Number ray_cost{0};
  /// The cost of α's last move, weighted by its probability. The cost by balls is the sum of these.
  Number ball_cost{0};
};

namespace detail {

/// A fragment that has been measured, and the moves that may extend it.
template <Scalar Number>
class Cone {
 public:
  using Move = ExecutionFragment::Move;

  template <class Policy>
  Cone(const Automaton<Number>& automaton, const Policy& scheduler, std::size_t structure,
       const ExecutionFragment& fragment, MemoryId memory, FragmentMeasure<Number> measure)
      : measure_(std::move(measure)), memory_(memory) {
    TransitionChoices<Number> choices;
    if constexpr (FiniteMemoryScheduler<Policy, Number>) {
      choices = scheduler.choose(memory, fragment.last());
    } else {
      choices = scheduler(fragment);
    }
    const auto decision = checked_decision(automaton, fragment.last(), std::move(choices));
    measure_.stop = measure_.cone * decision.stop;
    for (const auto& [transition, chosen] : decision.choices) {
      for (const auto& [target, probability] : automaton.branches_of(transition)) {
        Extension& extension = extensions_[{automaton.action_of(transition), target}];
        extension.probability += chosen * probability;
        extension.cost += chosen * probability * automaton.cost_of(transition, structure);
      }
    }
  }

  [[nodiscard]] const FragmentMeasure<Number>& measure() const { return measure_; }
  [[nodiscard]] bool allows(Move move) const {
    return extensions_.contains({move.action, move.state});
  }
  [[nodiscard]] bool exhausted() const { return extensions_.empty(); }
  [[nodiscard]] Move next_move() const {
    return {extensions_.begin()->first.first, extensions_.begin()->first.second};
  }

  /// Appends an allowed move to `fragment`, which then is no longer allowed.
  template <class Policy>
  Cone extend(const Automaton<Number>& automaton, const Policy& scheduler, std::size_t structure,
              ExecutionFragment& fragment, Move move) {
    const Extension step = extensions_.extract({move.action, move.state}).mapped();
    fragment.moves.push_back(move);
    MemoryId memory = 0;
    if constexpr (FiniteMemoryScheduler<Policy, Number>) {
      memory = updated_memory(scheduler, memory_, move);
    }
    return Cone(automaton, scheduler, structure, fragment, memory,
                {.cone = measure_.cone * step.probability,
                 .ray_cost = measure_.ray_cost + step.cost / step.probability,
                 .ball_cost = measure_.cone * step.cost});
  }

 private:
  struct Extension {
    Number probability{0};
    Number cost{0};  // weighted by the probability
  };
  FragmentMeasure<Number> measure_;
  MemoryId memory_;
  std::map<std::pair<ActionId, StateId>, Extension> extensions_;
};

}  // namespace detail

/// Measures one fragment under a scheduler that starts in `from`. All is 0 if it cannot happen.
template <Scalar Number, Scheduler<Number> Policy>
FragmentMeasure<Number> measure(const Automaton<Number>& automaton,
                                const detail::Given<StateOrDistribution<Number>>& from,
                                const Policy& scheduler, const ExecutionFragment& fragment,
                                std::size_t structure = 0) {
  detail::require_states(automaton, from);
  detail::require_structure(automaton, structure);
  detail::require_states(automaton, Distribution<Number>::dirac(fragment.first));
  for (const auto move : fragment.moves) {
    detail::require_action(automaton, move.action);
    detail::require_states(automaton, Distribution<Number>::dirac(move.state));
  }
  if (from.probability(fragment.first) == Number(0)) return {};
  ExecutionFragment prefix{fragment.first};
  detail::Cone<Number> cone(automaton, scheduler, structure, prefix, 0,
                            {.cone = from.probability(fragment.first)});
  for (const auto move : fragment.moves) {
    if (!cone.allows(move)) return {};
    cone = cone.extend(automaton, scheduler, structure, prefix, move);
  }
  return cone.measure();
}

/// Calls `visit(fragment, measure)` for each fragment of at most `max_length` moves that can
/// happen, prefixes first. There may be exponentially many.
template <Scalar Number, Scheduler<Number> Policy, class Visit>
void for_each_fragment(const Automaton<Number>& automaton,
                       const detail::Given<StateOrDistribution<Number>>& from,
                       const Policy& scheduler, std::size_t max_length, Visit visit,
                       std::size_t structure = 0) {
  detail::require_states(automaton, from);
  detail::require_structure(automaton, structure);
  for (const auto& [first, mass] : from) {
    ExecutionFragment fragment{first};
    std::vector<detail::Cone<Number>> path;
    path.emplace_back(automaton, scheduler, structure, fragment, 0,
                      FragmentMeasure<Number>{.cone = mass});
    visit(std::as_const(fragment), path.back().measure());
    while (!path.empty()) {
      if (path.back().exhausted() || fragment.moves.size() == max_length) {
        path.pop_back();
        if (!path.empty()) fragment.moves.pop_back();
      } else {
        const auto move = path.back().next_move();
        path.push_back(path.back().extend(automaton, scheduler, structure, fragment, move));
        visit(std::as_const(fragment), path.back().measure());
      }
    }
  }
}

/// Sums over the fragments up to some length.
template <Scalar Number = Rational>
struct FragmentSums {
  /// The probability of having stopped. Where it is 1, the two costs are equal; otherwise both rise
  /// towards the cost of the weak transition, if the scheduler induces one.
  Number stop{0};
  Number ray_cost{0};
  Number ball_cost{0};
  /// The cost by balls where move i, counted from 0, weighs discount^i.
  Number discounted_cost{0};
};

/// The paper's two cost definitions, over the fragments of at most `max_length` moves.
template <Scalar Number, Scheduler<Number> Policy>
FragmentSums<Number> sum_fragments(const Automaton<Number>& automaton,
                                   const detail::Given<StateOrDistribution<Number>>& from,
                                   const Policy& scheduler, std::size_t max_length,
                                   std::size_t structure = 0,
                                   const detail::Given<Number>& discount = Number(1)) {
  detail::require_discount(discount);
  FragmentSums<Number> sums;
  std::vector<Number> weights{Number(0), Number(1)};  // by length, of the last move
  const auto add = [&](const ExecutionFragment& fragment, const FragmentMeasure<Number>& measured) {
    if (fragment.moves.size() == weights.size()) weights.push_back(weights.back() * discount);
    sums.stop += measured.stop;
    sums.ray_cost += measured.ray_cost * measured.stop;
    sums.ball_cost += measured.ball_cost;
    sums.discounted_cost += weights[fragment.moves.size()] * measured.ball_cost;
  };
  for_each_fragment(automaton, from, scheduler, max_length, add, structure);
  return sums;
}

}  // namespace cpa
