#pragma once

#include <optional>
#include <utility>
#include <vector>

#include <cpa/bisim/amortised.hpp>
#include <cpa/evidence/detail/certify/equivalence_prover.hpp>
#include <cpa/evidence/detail/certify/ladder_prover.hpp>

namespace cpa::detail {

/// Finds the numbers of `amortised` in one cost structure, and proves them by the games that gave
/// their bounds: from above by the defender's answers, from below by the challenger's strategy.
template <Scalar Number>
class CreditProver {
 public:
  /// `alike` is about the same step with costs ignored, and holds.
  CreditProver(const Draft<Number>& source, Index structure, EquivalenceProver<Number>& alike,
               const Allowance<Number>& allowance)
      : draft_(source, alike.draft.rules.step, Costs::amortised, structure),
        alike_(alike),
        allowance_(allowance),
        behaviour_(alike.classes_in(draft_.view)),
        engine_(draft_.system, draft_.initial, behaviour_, draft_.rules.step, draft_.context),
        model_(checker::rooted(draft_.view, draft_.rules)),
        rules_({model_, draft_.rules.step, Costs::amortised, {structure}, draft_.context.monitor}),
        rooted_(model_, checker::with_roots(block_numbers(behaviour_)),
                checker::with_roots(block_numbers(behaviour_))) {
    Excess<Number> excess{"", {allowance.factor.value_or(0), allowance.factor}};
    measure_structure(engine_, allowance, excess);
    credits_ = {excess.factor.upper, excess.credit.upper};
  }

  [[nodiscard]] bool holds() const {
    const std::optional<Number>& credit = credits_.credit;
    return credit && *credit <= allowance_.credit.value_or(*credit);
  }

  /// The engine's last games were for the credit, so that comes first.
  proof::Proof finish() && {
    draft_.context.monitor.begin("answers");
    if (credits_.credit) write_enough(engine_.upper_game());
    const std::optional<Number> factor = credits_.factor;
    if (factor && credits_.credit != Number(0))
      credits_.needed = ladders(checker::rates_at(*factor));
    if (!allowance_.factor && factor != Number(0)) {
      const auto below = factor ? Tariff<Number>::at(*factor, -1) : Tariff<Number>::unbounded();
      if (is_covered(engine_, below, allowance_.credit))
        throw SolverError("the engines contradict each other");
      credits_.needed_below = ladders(checker::rates_below(factor));
    }
    draft_.proof.credits = std::move(credits_);
    return std::move(draft_.proof);
  }

 private:
  /// The game knows where each answer ends and what it costs. The way there is searched again.
  void write_enough(const CreditGame<Number>& game) {
    const System<Number> system = project(system_of(model_), rules_.below.structures);
    AnswerSearch<Number> below(system, rules_.below.step, Costs::cheapest, draft_.context);
    AnswerSearch<Number> at_root(system, Step::strong, Costs::cheapest, draft_.context);
    below.require_flows();
    for (const auto& position : game.positions()) {
      if (!game.is_relied_on(position)) continue;
      const auto [right, left] = position.pair;
      credits_.enough[position.pair] = position.credit.terms[0];
      for (const Index i : ids_below(position.moves.size())) {
        const TransitionId step = model_.transitions(right)[i];
        const auto& move = position.moves[i].value();
        proof::AnswerFlow& answer = draft_.proof.answers[{left, step}];
        checker::Masses ends;
        for (const auto& [next, mass] : move.next) {
          answer.coupling[game.positions()[next].pair] += mass;
          ends[game.positions()[next].pair.second] += mass;
        }
        Challenge<Number> challenge{model_.action_of(step), {move.cost}};
        for (const auto& [state, mass] : ends) challenge.targets.push_back({{state, mass}});
        AnswerSearch<Number>& search = left == rules_.left_root() ? at_root : below;
        answer.flow = fed_flow(found(search.find(left, challenge, std::equal_to<>())), left, step,
                               rules_(left));
      }
    }
  }

  std::vector<proof::Ladder> ladders(checker::Rates rates) {
    draft_.context.monitor.begin("ladders");
    alike_.need_all();
    const Arena<Number>& arena = engine_.played_on();
    for (const Index i : IdRange<>(size_of(credits_.goals), size_of(arena.goals))) {
      const auto& [states, action] = arena.goals[i];
      credits_.goals.push_back({states, action == no_index ? std::nullopt : std::optional(action)});
      for (const StateId state : model_.states()) {
        credits_.goals[i].costs.push_back(arena.goal_costs[i][state].value_or(0));
      }
    }
    return LadderProver<Number>(rules_, {rooted_, arena.goal_costs, std::move(rates)},
                                draft_.context.solver)
        .run(engine_.lower_game());
  }

  Draft<Number> draft_;
  EquivalenceProver<Number>& alike_;
  Allowance<Number> allowance_;
  Partition behaviour_;
  FastCredit<Number> engine_;
  Automaton<> model_;  // the engine's arena, as the checker builds it
  checker::RootedRules rules_;
  checker::Behaviour rooted_;
  proof::Credits credits_;
};

}  // namespace cpa::detail
