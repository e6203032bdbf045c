#pragma once

#include <utility>
#include <vector>

#include <cpa/lp/detail/solver_ref.hpp>
#include <cpa/model/detail/copy.hpp>
#include <cpa/number/detail/nearby_fraction.hpp>

namespace cpa::detail {

/// Two inexact models in nearby fractions. Credits are differences that add up along cycles, and
/// rounding would decide their signs, so the engines for `amortised` get only exact numbers.
template <Scalar Number>
class ExactPair {
 public:
  /// The right model's costs are multiplied by `factor`.
  ExactPair(const Automaton<Number>& rounded_left, const Automaton<Number>& rounded_right,
            const Context<Number>& its_context, const Rational& factor = 1)
      : solver_{its_context.solver},
        context(solver_, its_context.monitor),
        left(copy_of(rounded_left, 1)),
        right(copy_of(rounded_right, factor)) {}
  ExactPair(const ExactPair&) = delete;
  ExactPair& operator=(const ExactPair&) = delete;
  ~ExactPair() = default;

  /// A factor that makes up for the rounding of costs.
  static Rational leeway() {
    return 1 + NearbyFractions<double>()(ScalarTraits<Number>::tolerance);
  }

  /// Numbers that are equal within the tolerance get the same fraction, in both models.
  Rational fraction(const Number& value) { return fractions_(seen_[seen_.intern_near(value)]); }

 private:
  struct Solver {
    [[nodiscard]] lp::Solution<> solve(const lp::Problem<>& problem) const {
      return proposer.solve_exactly(problem);
    }
    SolverRef<Number> proposer;
  };

  template <class Branches>
  std::vector<Branch<>> row_of(const Branches& rounded) {
    std::vector<Rational> probabilities;
    for (const auto& branch : rounded) probabilities.push_back(fraction(branch.probability));
    make_sum_one(probabilities);
    std::vector<Branch<>> row;
    for (const auto& branch : rounded) row.push_back({branch.target, probabilities[row.size()]});
    return row;
  }

  Automaton<> copy_of(const Automaton<Number>& model, const Rational& factor) {
    Assembler<Rational> out(model.structures());
    Copier<Rational, Number>(model, out).copy_labels(KeepId{});
    for (const auto& start : model.initial()) out.add_initial(Distribution<>(row_of(start)));
    std::vector<Rational> costs(model.structures().size());
    for (const StateId state : model.states()) {
      for (const TransitionId step : model.transitions(state)) {
        for (const Index i : ids_below(costs.size())) {
          costs[i] = factor * fraction(model.cost_of(step, i));
        }
        out.add_transition(state, model.action_of(step), row_of(model.branches_of(step)),
                           out.cost(costs));
      }
    }
    return std::move(out).finish(model.state_count());
  }

  ValuePool<Number> seen_;
  NearbyFractions<Number> fractions_;
  Solver solver_;

 public:
  const Context<Rational> context;
  const Automaton<> left;
  const Automaton<> right;
};

}  // namespace cpa::detail
