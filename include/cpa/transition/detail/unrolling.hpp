#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>
#include <vector>

#include <cpa/model/detail/assembler.hpp>
#include <cpa/transition/queries.hpp>

namespace cpa::detail {

/// A copy of the states for each step, so that a bound on steps and a discount become matters of
/// plain weak transitions. It has only the transitions that a query can use, and only its
/// structure.
template <Scalar Number>
class Unrolling {
 public:
  Unrolling(const Automaton<Number>& original, const TransitionQuery<Number>& query,
            std::size_t max_steps, const Number& discount, const Control& control)
      : query_(query), monitor_(control), automaton_(unroll(original, max_steps, discount)) {}

  [[nodiscard]] std::size_t step_of(StateId copy) const { return copies_[copy][0]; }
  [[nodiscard]] StateId state_of(StateId copy) const { return copies_[copy][1]; }
  [[nodiscard]] TransitionId transition_of(TransitionId copy) const { return originals_[copy]; }

  /// The cheapest answer in at least `min_steps`, over the copies. They have no cycles, so costs
  /// may be negative.
  template <class Solver>
  [[nodiscard]] std::optional<WeakTransition<Number>> cheapest(std::size_t min_steps,
                                                               const Solver& solver) {
    const auto related = [this, min_steps](StateId target, StateId copy) {
      return step_of(copy) >= min_steps && query_.related(target, state_of(copy));
    };
    const auto first_copy = [&](StateId state) {
      const auto before = [&](const auto& branch) { return branch.target < state; };
      return static_cast<StateId>(
          std::partition_point(query_.from.begin(), query_.from.end(), before) -
          query_.from.begin());
    };
    const TransitionQuery<Number> query{query_.from.mapped(first_copy), action_, query_.to,
                                        related};
    monitor_.begin("bounded transition");
    auto found = QuerySolver<Number, TransitionQuery<Number>>(automaton_, query, {solver, monitor_})
                     .cheapest();
    monitor_.finish();
    return found;
  }

 private:
  Automaton<Number> unroll(const Automaton<Number>& original, std::size_t max_steps,
                           const Number& discount) {
    require_query(original, query_);
    require_discount(discount);
    monitor_.begin("unrolling");
    Assembler<Number> out({"cost"});
    const ActionId visible = observed(original, query_.action);
    action_ = out.action(original.actions()[visible]);
    for (const auto& branch : query_.from) copies_.intern(std::array{Index{0}, branch.target});
    out.add_initial(Distribution<Number>::dirac(0));
    Number weight(1);
    for (StateId copy = 0; copy < copies_.size() && step_of(copy) < max_steps; ++copy) {
      monitor_.tick(copy);
      const Index step = copies_[copy][0];
      if (copy > 0 && step != step_of(copy - 1)) weight *= discount;
      for (const TransitionId transition : original.transitions(state_of(copy))) {
        const ActionId action = observed(original, original.action_of(transition));
        if (action != tau && action != visible) continue;
        for (const auto& [target, probability] : original.branches_of(transition)) {
          out.add_branch(copies_.intern(std::array{step + 1, target}),
                         out.values().intern(probability));
        }
        const std::array<Number, 1> cost{weight * original.cost_of(transition, query_.structure)};
        out.close_transition(copy, action == tau ? tau : action_, out.cost(cost));
        originals_.push_back(transition);
      }
    }
    // The query's target keeps its original numbers, so those must be states too.
    return std::move(out).finish(std::max<std::size_t>(copies_.size(), original.state_count()));
  }

  const TransitionQuery<Number>& query_;
  Monitor monitor_;
  SequencePool copies_;  // step and state
  std::vector<TransitionId> originals_;
  ActionId action_ = tau;
  Automaton<Number> automaton_;
};

}  // namespace cpa::detail
